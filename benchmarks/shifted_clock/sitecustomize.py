"""On PYTHONPATH, this sets a process's wall clock ahead by CLOCK_SHIFT seconds."""

import os
import time

import time_machine

time_machine.travel(time.time() + float(os.environ["CLOCK_SHIFT"])).start()
