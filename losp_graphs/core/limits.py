"""The largest graph. This imports nothing, as the command's flags need it."""

MAX_NODES = 2**31 - 1
