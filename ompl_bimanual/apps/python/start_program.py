#!/usr/bin/env python3
"""The `bimanual` command of the Python package: it becomes the program that lies in the package's folder."""

import importlib.util
import os
import signal
import sys

# Importing the package would load all the libraries once for nothing.
package = importlib.util.find_spec("ompl_bimanual")
if package is None or package.origin is None:
    sys.exit("bimanual: the package ompl_bimanual is missing; install it again with pip")
# Python ignores these, and the program would inherit that.
for number in (signal.SIGPIPE, signal.SIGXFSZ):
    signal.signal(number, signal.SIG_DFL)
os.execv(os.path.join(os.path.dirname(package.origin), "bimanual"), sys.argv)
