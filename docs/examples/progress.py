"""Follows a coordinator's jobs until none is running: progress.py ACCESS_FILE"""
import json
import sys

import grpc
from segre.v1 import coordinator_pb2, coordinator_pb2_grpc, status_pb2


def connect(access_file):
    """Returns a channel, and the metadata that every call needs."""
    with open(access_file) as file:
        access = json.load(file)
    trust = grpc.ssl_channel_credentials(access["certificate"].encode())
    options = [("grpc.ssl_target_name_override", "segre-coordinator"), ("grpc.enable_http_proxy", 0)]
    return grpc.secure_channel(access["address"], trust, options), [("authorization", "Bearer " + access["token"])]


if __name__ == "__main__":
    channel, token = connect(sys.argv[1])
    coordinator = coordinator_pb2_grpc.CoordinatorStub(channel)
    for status in coordinator.WatchStatus(coordinator_pb2.StatusRequest(), metadata=token):
        for job in status.jobs:
            state = status_pb2.JobState.Name(job.state)
            print(f"job {job.id}: {state}, {job.progress.share_done:.1%} done, {job.classes} classes")
        if all(job.state != status_pb2.JOB_STATE_RUNNING for job in status.jobs):
            break
