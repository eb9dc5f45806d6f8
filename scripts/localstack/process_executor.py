"""A LocalStack plug-in that runs each Lambda as a Node process, where there is no Docker."""

import json
import os
import subprocess
from pathlib import Path

from localstack.aws import handlers
from localstack.services.lambda_.invocation.lambda_models import InvocationResult
from localstack.services.lambda_.invocation.runtime_executor import RuntimeExecutor, RuntimeExecutorPlugin

RUNTIME = Path(__file__).with_name("runtime.mjs")
CALLS = Path(os.environ["FILESYSTEM_ROOT"], "calls.jsonl")

role_of_access_key = {}


class ProcessExecutor(RuntimeExecutor):
    """One execution environment. Events and results pass as lines of JSON."""

    process = None

    def start(self, env_vars):
        config = self.function_version.config
        self.folder = config.code.get_unzipped_code_location()
        self.env = {name: str(value) for name, value in env_vars.items()}
        self.env.update(LAMBDA_TASK_ROOT=str(self.folder), AWS_EC2_METADATA_DISABLED="true")
        role_of_access_key[env_vars["AWS_ACCESS_KEY_ID"]] = config.role

    def invoke(self, payload):
        # As on AWS, an environment whose process has died starts another for its next event.
        if self.process is None:
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "encoding": "utf-8"}
            self.process = subprocess.Popen([os.environ["NODE"], RUNTIME], cwd=self.folder, env=self.env, **pipes)
        self.process.stdin.write(json.dumps(payload) + "\n")
        self.process.stdin.flush()
        line = self.process.stdout.readline()
        if line:
            answer = json.loads(line)
        else:
            message = f"Runtime exited with error: exit status {self.process.wait()}"
            answer = {"failed": True, "logs": "", "result": {"errorType": "Runtime.ExitError", "errorMessage": message}}
            self.process = None
        result = json.dumps(answer["result"]).encode()
        return InvocationResult(payload["invoke-id"], result, answer["failed"], answer["logs"])

    def stop(self):
        if self.process:
            self.process.kill()
            self.process.wait()
            self.process = None

    def get_address(self):
        return "127.0.0.1"

    get_endpoint_from_executor = get_address

    def get_runtime_endpoint(self):
        return ""

    def get_logs(self):
        return ""

    @classmethod
    def prepare_version(cls, function_version):
        function_version.config.code.prepare_for_execution()

    @classmethod
    def cleanup_version(cls, function_version):
        pass


def record_call(_chain, context, _response):
    """LocalStack does not enforce IAM, so each call of a Lambda is noted for a test to hold against its role."""
    credential = context.request.headers.get("Authorization", "").partition("Credential=")[2]
    role = role_of_access_key.get(credential.partition("/")[0])
    if role and context.operation:
        names = ("Bucket", "Key", "Delete", "stateMachineArn", "executionArn", "TopicArn")
        request = {name: value for name, value in context.service_request.items() if name in names}
        call = {"role": role, "service": context.service.service_name, "operation": context.operation.name}
        with CALLS.open("a") as calls:
            calls.write(json.dumps(call | request) + "\n")


class ProcessExecutorPlugin(RuntimeExecutorPlugin):
    name = "process"

    def load(self):
        return ProcessExecutor


handlers.serve_custom_service_request_handlers.append(record_call)
