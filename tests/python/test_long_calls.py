"""Threads, progress and Ctrl-C."""

import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

# On so fine a grid, a certificate takes long.
SLOW_CELL = """
import ompl_bimanual as bm
scene = bm.load_scene(bm.models_folder() / "chair.yaml")
scene.settings.grid_step, scene.settings.grid_angles = 0.02, 64
cell = bm.Cell(scene)
"""
HANG = 30


@pytest.mark.parametrize("call", ["certify(", "plan('on_left', 'tilted_1', "])
def test_ctrl_c_stops_a_long_call_and_leaves_the_cell_usable(call):
    script = f"""
import signal, sys, threading
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.setswitchinterval(1000)  # so that the other thread speaks only once the call has released the GIL
calling = threading.Event()
threading.Thread(target=lambda: calling.wait() and print("running", flush=True)).start()
try:
    calling.set()
    while True:
        cell.{call}time_limit=1e6, threads=1)
except KeyboardInterrupt:
    print("stopped", cell.plan("upright", "upright").transfers)
"""
    with subprocess.Popen([sys.executable, "-c", SLOW_CELL + script], stdout=subprocess.PIPE, text=True) as child:
        watchdog = threading.Timer(HANG, child.kill)
        watchdog.start()
        try:
            assert child.stdout.readline() == "running\n"
            child.send_signal(signal.SIGINT)
            assert (child.stdout.read(), child.wait()) == ("stopped 0\n", 0)
        finally:
            watchdog.cancel()
            child.kill()


def test_python_may_exit_while_a_daemon_thread_is_in_a_call():
    script = """
import threading, time
threading.Thread(target=cell.certify, daemon=True).start()
time.sleep(0.2)
class SlowToExit:
    def __del__(self, sleep=time.sleep):
        sleep(0.2)
kept = SlowToExit()
"""
    result = subprocess.run([sys.executable, "-c", SLOW_CELL + script], capture_output=True, text=True, timeout=HANG)
    assert (result.returncode, result.stderr) == (0, "")


def test_progress_comes_on_the_calling_thread_and_may_raise(cell):
    heard = []

    def listen(line):
        heard.append((type(line), threading.current_thread()))
        raise LookupError("enough")

    with pytest.raises(LookupError, match="enough"):
        cell.certify(progress=listen)
    assert heard == [(str, threading.current_thread())]


def test_threads_share_a_cell_and_a_certificate(cell, certificate):
    def travel(goal):
        return cell.plan("upright", goal, certificate).joint_travel

    goals = ["on_back", "on_front", "on_left"]
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(travel, goals)) == list(map(travel, goals))
