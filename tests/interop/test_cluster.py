"""The recipes of spline-lsq(1) for ssh and Slurm, as the page has them, with one share lost."""

import contextlib
import json
import math
import os
import pathlib
import signal
import subprocess
import tempfile
import unittest

import servers

ROOT = pathlib.Path(__file__).resolve().parents[2]
SHARES, ROWS, LOST = 8, 5000, 3


def block_with(words):
    """The one literal block of the page that has these words."""
    script = ". tests/cli/manual.bash && literal_blocks man/spline-lsq.1"
    blocks = subprocess.check_output(["bash", "-c", script], cwd=ROOT, text=True).split("%%\n")
    (block,) = (block for block in blocks if words in block)
    return block


def rows_of(share):
    positions = (1000 * (i * SHARES + share) / (ROWS + 1) / SHARES for i in range(ROWS))
    return "".join(f"{x} {math.sin(x / 30) + math.sin(x * x) / 10}\n" for x in positions)


def reader_of(pipe):
    """The other process that has one of our named pipes open."""
    for link in pathlib.Path("/proc").glob("[0-9]*/fd"):
        with contextlib.suppress(OSError):
            process = int(link.parent.name)
            if process != os.getpid() and pipe in map(pathlib.Path.readlink, link.iterdir()):
                return process
    return None


def open_if_read(pipe):
    with contextlib.suppress(OSError):
        return os.open(pipe, os.O_WRONLY | os.O_NONBLOCK), pipe
    return None


class Cluster(unittest.TestCase):
    def setUp(self):
        self.folder = pathlib.Path(self.enterContext(tempfile.TemporaryDirectory())).resolve()
        self.work = self.folder / "work"
        self.work.mkdir()
        self.fit = block_with("fit=").splitlines()[0]
        for share in range(1, SHARES + 1):
            (self.work / f"part-{share}").write_text(rows_of(share))

    def start(self, script, env):
        shell = subprocess.Popen(
            ["sh", "-c", f"{self.fit}\n{script}"],
            cwd=self.work,
            env=env,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            start_new_session=True,
        )
        self.addCleanup(lambda: shell.poll() is None and os.killpg(shell.pid, signal.SIGTERM))
        return shell

    def output_of(self, script, env):
        shell = self.start(script, env)
        output, errors = shell.communicate(timeout=servers.PATIENCE)
        self.assertEqual(shell.returncode, 0, errors)
        return output

    def assert_whole_fit(self, output):
        got = json.loads(output.splitlines()[-1])
        wanted = json.loads(self.output_of("cat part-* | ${fit% --partial}", None))
        self.assertEqual(got["fit"]["points"], SHARES * ROWS)
        for ours, theirs in zip(got["coefficients"], wanted["coefficients"], strict=True):
            self.assertAlmostEqual(ours, theirs, delta=1e-9)

    def lose_a_share(self, recipe, env, places, end):
        """Its rows come through a named pipe, in one of the places, and stop half way."""
        part = self.work / f"part-{LOST}"
        part.unlink()
        os.mkfifo(part)
        shell = self.start(recipe, env)
        descriptor, pipe = servers.wait_for(
            lambda: next(filter(None, (open_if_read(place / part.name) for place in places)), None),
            "the share to start",
        )
        os.set_blocking(descriptor, True)
        with open(descriptor, "w") as stream:
            rows = rows_of(LOST)
            stream.write(rows[: len(rows) // 2])
            stream.flush()
            end(servers.wait_for(lambda: reader_of(pipe), "the share to read"))
            output, errors = shell.communicate(timeout=servers.PATIENCE)
        part.unlink()
        part.write_text(rows)

        self.assertEqual(shell.returncode, 1)
        self.assertNotIn("coefficients", output)
        self.assertIn(f"of {SHARES} shares, share {LOST} is missing", errors)

    def run_it_again(self, recipe, env, all_shares):
        self.assertEqual(recipe.count(all_shares), 1)
        self.assert_whole_fit(self.output_of(recipe.replace(all_shares, str(LOST)), env))

    def test_parallel_through_ssh(self):
        hosts = ("host1", "host2")
        env = self.enterContext(servers.sshd(self.folder, hosts))
        recipe = block_with("--sshlogin")
        places = [self.folder / host for host in hosts]
        self.lose_a_share(recipe, env, places, lambda process: os.kill(process, signal.SIGKILL))
        self.run_it_again(recipe, env, f"$(seq {SHARES})")

    def test_a_slurm_array(self):
        env = self.enterContext(servers.slurm(self.folder))
        recipe = block_with("sbatch")
        cancel = f"scancel $(squeue --noheader --array --format %i | grep '_{LOST}$')"
        self.lose_a_share(recipe, env, [self.work], lambda _: self.output_of(cancel, env))
        self.run_it_again(recipe, env, f"1-{SHARES}")
