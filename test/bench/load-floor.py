"""The floor under load: one loop that reads every line, and writes each piece back after the delay."""
import os
import select
import sys
import time
from collections import deque

folder, count, delay_s = sys.argv[1], int(sys.argv[2]), int(sys.argv[3]) / 1000
lines = [os.open(os.path.join(folder, f"line{index}"), os.O_RDWR | os.O_NOCTTY) for index in range(count)]
try:
    os.sched_setscheduler(0, os.SCHED_FIFO, os.sched_param(40))
except PermissionError:
    pass  # Tutti is refused it too.

waiting: deque[tuple[float, int, bytes]] = deque()
while True:
    for line in select.select(lines, [], [], max(0, waiting[0][0] - time.monotonic()) if waiting else None)[0]:
        data = os.read(line, 4096)
        if not data:
            sys.exit()
        waiting.append((time.monotonic() + delay_s, line, data))
    while waiting and waiting[0][0] <= time.monotonic():
        os.write(*waiting.popleft()[1:])
