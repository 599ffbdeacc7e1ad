"""Keyboards and instruments on pseudo-terminals: each plays numbered notes, and times them as they come back."""
import json
import os
import random
import select
import sys
import time
import tty
from array import array

folder, count, per_second, seconds, delay_ms = sys.argv[1], *map(int, sys.argv[2:6])
# A note-on and then its note-off, so that nothing is left sounding. The numbers repeat only after four minutes.
CYCLE = 2 * 16 * 128 * 127


def bytes_of(number):
    pair, is_off = divmod(number % CYCLE, 2)
    return bytes([(0x80 if is_off else 0x90) + pair // 16256, pair % 128, pair // 128 % 127 + 1])


class Instrument:
    def __init__(self, index):
        self.fd, self.far = os.openpty()
        tty.setraw(self.far)
        os.symlink(os.ttyname(self.far), os.path.join(folder, f"line{index}"))
        self.sent_ms, self.pending, self.heard, self.wrong = array("d"), b"", 0, 0

    def play(self):
        message = bytes_of(len(self.sent_ms))
        self.sent_ms.append(now_ms())
        os.write(self.fd, message)

    def listen(self):
        self.pending += os.read(self.fd, 65536)
        at_ms = now_ms()
        whole = len(self.pending) // 3 * 3
        for start in range(0, whole, 3):
            if self.pending[start:start + 3] == bytes_of(self.heard):
                errors_ms.append(abs(at_ms - self.sent_ms[self.heard] - delay_ms))
            else:
                self.wrong += 1
            self.heard += 1
        self.pending = self.pending[whole:]


def now_ms():
    return time.monotonic() * 1000


def listen_until(end_ms):
    while now_ms() < end_ms:
        for fd in select.select(list(instruments), [], [], max(0, end_ms - now_ms()) / 1000)[0]:
            instruments[fd].listen()


errors_ms = array("d")
instruments = {one.fd: one for one in map(Instrument, range(count))}
try:
    os.sched_setscheduler(0, os.SCHED_FIFO, os.sched_param(30))
except PermissionError:
    pass  # Then every contender is timed with the same extra noise.
print("ready", flush=True)
sys.stdin.readline()

random.seed(1)
next_ms = now_ms()
for _ in range(per_second * seconds):
    for one in instruments.values():
        one.play()
    # Uneven gaps, so that notes fall on no grid that a timer or a stall might share.
    next_ms += random.uniform(0.5, 1.5) * 1000 / per_second
    listen_until(next_ms)
give_up_ms = now_ms() + delay_ms + 2000
while now_ms() < give_up_ms and any(one.heard < len(one.sent_ms) for one in instruments.values()):
    listen_until(now_ms() + 100)

ranked = sorted(errors_ms)
warm = sorted(errors_ms[2 * count * per_second:]) or ranked
print(json.dumps({
    "sent": sum(len(one.sent_ms) for one in instruments.values()),
    "heard": sum(one.heard for one in instruments.values()),
    "wrong": sum(one.wrong for one in instruments.values()),
    "warmP99Ms": warm[int(0.99 * (len(warm) - 1))],
    # Evenly spaced ranks stand for a long run.
    "errorsMs": ranked[::-1][::max(1, len(ranked) // 20000)],
}), flush=True)
sys.stdin.read()
