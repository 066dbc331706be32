"""Tries the frozen programs on what Windows does differently. It needs only a Windows Python.

python packaging/windows_trials.py PROGRAM-FOLDER NETWORK-FOLDER
"""

from __future__ import annotations

import ctypes
import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

assert sys.platform == "win32", __doc__

import _winapi  # noqa: E402

SAMPLE = "sample:two-of-three"
SYSTEM = ctypes.WinDLL("kernel32")


def require(holds: object, fault: str) -> None:
    if not holds:
        raise SystemExit(f"FAILED: {fault}")


class Trials:
    def __init__(self, programs: Path, share: Path) -> None:
        self.command, self.window, self.share = programs / "riskworth.exe", programs / "riskworth-gui.exe", share

    def says(self, status: int, *words: str | Path, program: Path | None = None) -> str:
        done = subprocess.run([program or self.command, *words], capture_output=True, encoding="utf-8", check=False)
        require(done.returncode == status, f"{words} exited with {done.returncode}: {done.stderr}")
        return done.stderr if status else done.stdout

    def round_trip(self, folder: Path) -> None:
        risk = json.loads(self.says(0, "importance", SAMPLE, "--json"))["summary"]["risk"]
        for name in ("m.xlsx", "m.xlsx", "m.xml", "csv"):
            self.says(0, "convert", SAMPLE, folder / name)
            read = json.loads(self.says(0, "importance", folder / name, "--json"))["summary"]["risk"]
            require(read == risk, f"{folder / name} gives {read}")

    def a_workbook_that_is_open(self) -> None:
        self.says(0, "convert", SAMPLE, "open.xlsx")
        before, access = Path("open.xlsx").read_bytes(), _winapi.GENERIC_READ | _winapi.GENERIC_WRITE
        handle = _winapi.CreateFile("open.xlsx", access, 1, 0, _winapi.OPEN_EXISTING, 0, 0)  # shared for reading
        self.says(0, "importance", "open.xlsx")
        said = self.says(2, "importance", "open.xlsx", "--out", "open.xlsx")
        _winapi.CloseHandle(handle)
        require("has it open" in said, said)
        require(Path("open.xlsx").read_bytes() == before and os.listdir() == ["open.xlsx"], "the folder has changed")

    def reserved_names(self) -> None:
        for name in ("nul.json", "AUX.xlsx", "at 12:30.json"):
            said = self.says(2, "importance", SAMPLE, "--out", name)
            require("use another name" in said, said)

    def long_paths(self) -> None:
        folder = Path.cwd().joinpath(*["é" * 60] * 5)
        os.makedirs(f"\\\\?\\{folder}")
        self.round_trip(folder)
        shutil.rmtree(f"\\\\?\\{folder.parents[3]}")

    def a_network_folder(self) -> None:
        with tempfile.TemporaryDirectory(dir=self.share) as folder:
            self.round_trip(Path(folder))
        said = self.says(2, "importance", f"{self.share.drive}-absent\\m.xlsx")
        require("its network folder cannot be reached" in said, said)

    def case_and_wildcards(self) -> None:
        self.says(0, "convert", SAMPLE, "plant.xml")
        said = self.says(2, "convert", "*.XML", "PLANT.xml")
        require("this is the model being read" in said, said)

    def the_window_program_writes_to_a_pipe_and_to_its_console(self) -> None:
        said = self.says(2, "--report", "r.pdf", "安全.xlsx", program=self.window)
        require("安全.xlsx: there is no such file" in said, said)
        no_streams = subprocess.STARTUPINFO(dwFlags=subprocess.STARTF_USESTDHANDLES)
        subprocess.run([self.window, "--report", "r.pdf", "absent.xlsx"], startupinfo=no_streams, check=False)
        screen = _winapi.CreateFile("CONOUT$", _winapi.GENERIC_READ, 3, 0, _winapi.OPEN_EXISTING, 0, 0)
        text, count = ctypes.create_unicode_buffer(2001), ctypes.c_ulong()
        SYSTEM.ReadConsoleOutputCharacterW(ctypes.c_void_p(screen), text, 2000, 0, ctypes.byref(count))
        require("absent.xlsx: there is no such file" in text.value, f"the console shows {text.value.strip()!r}")

    def interrupt(self, program: Path, words: str) -> None:
        running = subprocess.Popen([program, *words.split()], stderr=subprocess.PIPE, encoding="utf-8")
        time.sleep(4)
        count = subprocess.check_output(["tasklist"]).count(program.name.encode())
        SYSTEM.GenerateConsoleCtrlEvent(signal.CTRL_C_EVENT, 0)
        said = running.communicate(timeout=10)[1]
        require(
            running.returncode == 130 and said.endswith("Interrupted.\n"), f"it ended with {running.returncode}: {said}"
        )
        require(count == 1, f"there were {count} processes")
        require(not os.listdir(), f"it left {os.listdir()}")

    def ctrl_c_ends_the_only_process(self) -> None:
        self.interrupt(self.command, "uncertainty sample:lunar-mission --samples 100000 --out r.xlsx")
        self.interrupt(self.window, "--report r.pdf sample:lunar-mission --whole")

    def a_copy_of_the_window_program_is_still_the_window(self) -> None:
        copy = Path(shutil.copy(self.window, self.window.with_name("RiskWorth - Copy.exe")))
        try:
            require("--self-test" in self.says(0, "--help", program=copy), "it is the command")
        finally:
            copy.unlink()


def main(programs: str, share: str) -> None:
    trials = Trials(Path(programs).absolute(), Path(share))
    SYSTEM.FreeConsole()  # one of our own, so that the key reaches nobody else; redirect the output to see it
    SYSTEM.AllocConsole()
    SYSTEM.SetConsoleCtrlHandler(None, False)  # a job in the background is born deaf to Ctrl+C
    signal.signal(signal.SIGINT, lambda *_: None)
    for name in vars(Trials):
        if not name.startswith(("_", "says", "round_trip", "interrupt")):
            print(name.replace("_", " "), flush=True)
            with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
                os.chdir(folder)
                getattr(trials, name)()
                os.chdir(trials.command.parent)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        raise SystemExit(__doc__)
    main(*sys.argv[1:])
