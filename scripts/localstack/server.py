"""Runs LocalStack until standard input closes, so that it never outlives the process that started it."""

import functools
import os
import threading

import jsonpath_ng.ext
from localstack.runtime.main import main

# Step Functions parses each JSONPath at every use, and builds the parser's tables anew: most of a run's time.
for module in (jsonpath_ng, jsonpath_ng.ext):
    module.parse = functools.cache(module.parse)


def stop_with_parent():
    os.read(0, 1)
    # An orderly shutdown takes many seconds, and there is no state to keep.
    os._exit(0)


threading.Thread(target=stop_with_parent, daemon=True).start()
main()
