import _thread
import itertools
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

LONG = b"<nums>" + b"<n>1</n>" * 1_000_000 + b"</nums>"


@pytest.fixture
def no_switching():
    """Another thread then runs only when this one lets go of the interpreter's lock."""
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    yield
    sys.setswitchinterval(interval)


def test_threads_share_a_schema(numbers):
    documents = [f"<nums><n>{n}</n></nums>" for n in range(200)]
    with ThreadPoolExecutor(4) as pool:
        decoded = [it["nums"]["n"][0] for it in pool.map(numbers.decode, documents)]
    assert decoded == list(range(200))


@pytest.mark.usefixtures("no_switching")
def test_other_threads_run_meanwhile_and_ctrl_c_is_honoured(numbers):
    started = threading.Event()
    thread = threading.Thread(target=lambda: started.wait() and _thread.interrupt_main())
    thread.start()
    started.set()
    with pytest.raises(KeyboardInterrupt):  # noqa: PT012
        # The other thread gets no turn unless the lock is released in here.
        for _ in range(100):
            numbers.validate(LONG)
    thread.join()


def test_ctrl_c_ends_an_endless_document(numbers):
    class Endless:
        pieces = itertools.chain([b"<nums>"], itertools.repeat(b"<n>1</n>" * 1000))

        def read(self, size):
            return next(self.pieces)

    with pytest.raises(KeyboardInterrupt):  # noqa: PT012
        threading.Timer(0.05, _thread.interrupt_main).start()
        numbers.validate(Endless())
