"""A real scheduler and two worker processes on loopback, one of which is killed at work."""

import os
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import flaneur
import pytest
from conftest import HALL, ROOT
from distributed import Client

PROGRAMS = Path(sys.executable).parent
STUDY = """version = 1
sweep = { day = "days/*.csv", radius = [0.18, 0.25], seed = { from = 1, to = 6 } }
[[stage]]
command = "tracks ingest"
input = "{day}"
output = "{day.stem}.parquet"
[[stage]]
command = "tracks featurize"
input = "{day.stem}.parquet"
floor = "hall.wkt"
output = "samples-{day.stem}.parquet"
[[stage]]
command = "learn build-library"
samples = "samples-{day.stem}.parquet"
output = "crowd.library"
[[stage]]
command = "sim run"
library = "crowd.library"
floor = "hall.wkt"
replay = "1.parquet"
set = "routing.berth={radius}"
output = "sim-{radius}-{seed}.parquet"
[[stage]]
command = "calibrate"
real = "1.parquet"
floor = "hall.wkt"
model = "orca"
budget = 12
no-screen = true
output = "fitted.toml"
"""


class Cluster:
    def __init__(self, folder):
        # The workers have a working folder that is not that of the test.
        self.folder, self.file, self.processes = folder, folder / "scheduler.json", []
        self.start("scheduler", "--port", "0", "--dashboard-address", "127.0.0.1:0")
        self.client = Client(scheduler_file=str(self.file), set_as_default=False)
        self.workers = {}

    def start(self, role, *flags):
        words = [
            PROGRAMS / "dask",
            role,
            "--host",
            "127.0.0.1",
            "--no-dashboard",
            "--scheduler-file",
            self.file,
        ]
        self.processes.append(subprocess.Popen([*words, *flags], cwd=self.folder, stderr=subprocess.DEVNULL))
        return self.processes[-1]

    def refill(self):
        while len(self.workers) < 2:
            flags = ["--nthreads", "1", "--no-nanny", "--dashboard-address", "127.0.0.1:0"]
            worker = self.start("worker", *flags)
            self.workers[worker.pid] = worker
        self.client.wait_for_workers(2, timeout=60)

    def losing_a_worker(self, work):
        """Gives the result of `work`, in the course of which a worker is killed within a task."""
        self.refill()

        def stall_in_first_task():
            from flaneur import _native

            real = _native.perform_task

            def stalled(task, threads):
                Path(f"busy-{os.getpid()}").touch()
                threading.Thread(target=real, args=(task, threads), daemon=True).start()
                time.sleep(600)

            _native.perform_task = stalled

        address, pid = min(self.client.run(os.getpid).items())
        self.client.run(stall_in_first_task, workers=[address])
        with ThreadPoolExecutor() as pool:
            running = pool.submit(work)
            while not (self.folder / f"busy-{pid}").exists():
                assert not running.done(), f"the worker got no task: {running.result()}"
                time.sleep(0.005)
            self.workers.pop(pid).kill()
            return running.result(timeout=300)


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    cluster = Cluster(tmp_path_factory.mktemp("cluster"))
    yield cluster
    cluster.client.close()
    for process in cluster.processes:
        process.kill()
        process.wait()


def contents(folder):
    """The bytes of each file in a folder. Journals are left out, because they hold times."""
    return {
        path.name: path.read_bytes()
        for path in Path(folder).iterdir()
        if path.is_file() and path.suffix != ".journal"
    }


@pytest.fixture
def study(arrivals):
    os.mkdir("days")
    for day in range(1, 7):
        flaneur.simulate(model="social-force", floor=HALL, arrivals=arrivals[day:], output=f"days/{day}.csv")
    Path("hall.wkt").write_text(HALL.wkt)
    Path("study.toml").write_text(STUDY)


def test_a_pipeline_gives_the_same_bytes(cluster, study):
    flaneur.run("study.toml", "here")
    there = cluster.losing_a_worker(lambda: flaneur.run("study.toml", "there", scheduler=cluster.client))
    assert contents("there") == contents("here") and len(contents("here")) == 31
    assert {row["runs"] for row in there.figures["sweep"]} == {1, 6}
    assert flaneur.run("study.toml", "there").text.count("(up to date)") == 5

    words = [PROGRAMS / "flaneur", "run", "study.toml", "-o", "by-command", "--scheduler", cluster.file]
    subprocess.run(words, check=True)
    assert contents("by-command") == contents("here")


@pytest.mark.parametrize("fit", ["calibrate", "tune"])
def test_a_fit_gives_the_same_values(cluster, tracks, fit):
    def work(**where):
        options = {"model": "orca"} if fit == "calibrate" else {"fit": "guard"}
        return getattr(flaneur, fit)(tracks, floor=HALL, budget=24, no_screen=True, **options, **where)

    here, there = work(), cluster.losing_a_worker(lambda: work(scheduler=cluster.client.scheduler.address))
    assert there.figures == here.figures and there.path.read_bytes() == here.path.read_bytes()
    assert here.figures["evaluations"] > 12 and here.figures["score_after"] != here.figures["score_before"]


def test_layout_restarts_give_the_same_layouts(cluster):
    def work(folder, **where):
        os.mkdir(folder)
        files = {"output": f"{folder}/new.geojson", "report": f"{folder}/new.html"}
        poor = ROOT / "data" / "layouts" / "poor-mall.geojson"
        return flaneur.layout.optimize(poor, restarts=3, count=2, budget=64, duration=2400, **files, **where)

    here, there = work("here"), cluster.losing_a_worker(lambda: work("there", scheduler=cluster.file))
    assert there.figures == here.figures and contents("there") == contents("here")
    assert sorted(os.listdir("there")) == ["new-2.geojson", "new.geojson", "new.html"]


def test_a_fault_on_a_worker_keeps_its_file_and_line(cluster, study):
    cluster.refill()
    Path("days/3.csv").write_text("id,t,x,y\n1,0,0,0\n1,1,oops,0\n")
    with pytest.raises(flaneur.Error) as caught:
        flaneur.run("study.toml", "there", scheduler=cluster.client)
    assert (Path(caught.value.file).name, caught.value.line) == ("3.csv", 3)
    with pytest.raises(FileNotFoundError):
        flaneur.run("study.toml", "there", scheduler="no-scheduler.json")
