"""An sshd and a one-node Slurm for one test: on loopback, with their own keys and settings.

Each is a context that yields the environment for its clients. One that cannot start skips the
test, with its own words for the reason.
"""

import contextlib
import getpass
import ipaddress
import os
import pathlib
import shutil
import socket
import subprocess
import time
import unittest

PATIENCE = 120  # seconds; only a hang takes that long


def wait_for(probe, what):
    """The first result of `probe` that is true."""
    deadline = time.monotonic() + PATIENCE
    while not (result := probe()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited in vain for {what}")
        time.sleep(0.1)
    return result


def program(name):
    path = shutil.which(name, path=os.environ["PATH"] + ":/usr/sbin")
    if not path:
        raise unittest.SkipTest(f"{name} is not installed")
    return path


def free_ports(count):
    with contextlib.ExitStack() as stack:
        servers = [
            stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)
        ]
        return [server.getsockname()[1] for server in servers]


def write_lines(path, *lines):
    path.write_text("".join(f"{line}\n" for line in lines))
    return path


@contextlib.contextmanager
def daemon(folder, command, ready, env=None):
    """Runs a server in the foreground, from when `ready`, given its log, is true."""
    name, *arguments = command
    log = folder / f"{name}.log"
    with log.open("w") as stream:
        server = subprocess.Popen(
            [program(name), *arguments],
            stdin=subprocess.DEVNULL,
            stdout=stream,
            stderr=stream,
            cwd=folder,
            env=env,
        )
    try:
        wait_for(lambda: server.poll() is not None or ready(log.read_text()), name)
        if server.poll() is not None:
            raise unittest.SkipTest(f"{name} cannot start: {log.read_text()[-500:]}")
        yield
    finally:
        server.terminate()
        server.wait()


@contextlib.contextmanager
def privilege_separation():
    """Under root, sshd needs this empty folder, which Debian makes when it starts the service."""
    folder = pathlib.Path("/run/sshd")
    with contextlib.ExitStack() as stack:
        if os.geteuid() == 0 and not folder.exists():
            folder.mkdir(0o755)
            stack.callback(folder.rmdir)
        yield


def new_key(path):
    subprocess.run([program("ssh-keygen"), "-q", "-t", "ed25519", "-N", "", "-f", path], check=True)
    return path.with_suffix(".pub").read_text().strip()


def write_ssh_settings(folder, hosts):
    """Every host is the one server, and works in a folder of its name."""
    (port,) = free_ports(1)
    write_lines(folder / "known", f"[127.0.0.1]:{port} {new_key(folder / 'host')}")
    logins = []
    for host in hosts:
        (folder / host).mkdir()
        command = f'cd {folder / host} && eval \\"$SSH_ORIGINAL_COMMAND\\"'
        logins.append(f'restrict,command="{command}" {new_key(folder / f"{host}-key")}')
    server = write_lines(
        folder / "sshd_config",
        f"ListenAddress 127.0.0.1:{port}",
        f"HostKey {folder}/host",
        f"AuthorizedKeysFile {write_lines(folder / 'logins', *logins)}",
        f"AllowUsers {getpass.getuser()}",
        "AuthenticationMethods publickey",
        "StrictModes no",  # the keys are below /tmp
        "PidFile none",
        f'SetEnv "HOME={folder}" "PATH={os.environ["PATH"]}"',
    )
    client = write_lines(
        folder / "ssh_config",
        "HostName 127.0.0.1",
        f"Port {port}",
        f"IdentityFile {folder}/%n-key",
        "IdentitiesOnly yes",
        "IdentityAgent none",
        f"UserKnownHostsFile {folder}/known",
        "BatchMode yes",
    )
    return server, client


@contextlib.contextmanager
def sshd(folder, hosts):
    server, client = write_ssh_settings(folder, hosts)
    command = ("sshd", "-D", "-e", "-f", server)
    with privilege_separation(), daemon(folder, command, lambda log: "Server listening" in log):
        ssh = [program("ssh"), "-F", str(client)]
        login = subprocess.run([*ssh, "-n", hosts[0], "true"], capture_output=True, check=False)
        if login.returncode:
            log = (folder / "sshd.log").read_text()
            raise unittest.SkipTest(f"sshd refuses the login: {log[-500:]}")
        yield os.environ | {"PARALLEL_SSH": " ".join(ssh), "PARALLEL_HOME": str(folder)}


def munged(folder):
    folder.chmod(0o755)  # it wants a socket that all can reach
    key = folder / "munge.key"
    key.touch(0o600)
    key.write_bytes(os.urandom(128))
    files = [f"--{kind}-file={folder}/munge.{kind}" for kind in ("key", "pid", "seed")]
    command = ("munged", "--foreground", f"--socket={folder}/munge", *files)
    return daemon(folder, command, lambda _: (folder / "munge.pid").exists())


def write_slurm_settings(folder):
    """Slurm listens on all addresses or on that of the host's name, which must be loopback."""
    name = socket.gethostname()
    address = socket.gethostbyname(name)
    if not ipaddress.ip_address(address).is_loopback:
        raise unittest.SkipTest(f"Slurm would listen on {address}, which is not loopback")
    controller, node = free_ports(2)
    return write_lines(
        folder / "slurm.conf",
        "ClusterName=test",
        f"SlurmctldHost={name.partition('.')[0]}({address})",
        "CommunicationParameters=NoCtldInAddrAny,NoInAddrAny",
        f"SlurmctldPort={controller}",
        f"SlurmdPort={node}",
        f"SlurmUser={getpass.getuser()}",
        f"SlurmdUser={getpass.getuser()}",
        f"AuthInfo=socket={folder}/munge",
        f"StateSaveLocation={folder}/state",
        f"SlurmdSpoolDir={folder}/spool",
        f"SlurmctldPidFile={folder}/slurmctld.pid",
        f"SlurmdPidFile={folder}/slurmd.pid",
        "ProctrackType=proctrack/linuxproc",
        "SelectType=select/cons_tres",
        "SelectTypeParameters=CR_CPU",
        "SchedulerParameters=batch_sched_delay=0",
        "SlurmdParameters=config_overrides",
        f"NodeName=node NodeAddr={address} CPUs=4",
        "PartitionName=all Nodes=node Default=YES",
    )


@contextlib.contextmanager
def slurm(folder):
    ours = {k: v for k, v in os.environ.items() if not k.startswith(("SLURM_", "SBATCH_"))}
    env = ours | {"SLURM_CONF": str(write_slurm_settings(folder))}

    def ask(name, *arguments):
        command = [program(name), *arguments]
        return subprocess.run(command, env=env, capture_output=True, text=True, check=True).stdout

    with (
        munged(folder),
        daemon(folder, ("slurmctld", "-D"), lambda log: "Running as primary" in log, env),
        daemon(folder, ("slurmd", "-D", "-N", "node"), lambda _: " idle " in ask("sinfo"), env),
    ):
        try:
            yield env
        finally:
            ask("scancel", "--partition=all")
            wait_for(lambda: not ask("squeue", "--noheader"), "the jobs to end")
