"""The cap on memory under which bad input must be refused."""

import os
import resource

CAP_BYTES = 256 << 20


def cap(kind):
    """A preexec_fn. The sanitizers reserve terabytes, so under them there is no cap."""
    if os.environ.get("FADELINK_SANITIZED"):
        return None
    return lambda: resource.setrlimit(kind, (CAP_BYTES, CAP_BYTES))


CAP_ADDRESS_SPACE = cap(resource.RLIMIT_AS)
CAP_DATA = cap(resource.RLIMIT_DATA)  # for a command with threads, which reserve address space
