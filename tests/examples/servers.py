"""Starts the server examples on loopback, and talks to them."""

import select
import socket
import subprocess
import unittest
from pathlib import Path

from support import ROOT, native

PATIENCE = 60  # seconds before a test takes a server to be stuck


class Client:
    def __init__(self, port):
        self.socket = socket.create_connection(("127.0.0.1", port), PATIENCE)
        self.input = self.socket.makefile("rb")
        self.send = self.socket.sendall
        self.line = self.input.readline

    def close(self):
        self.input.close()
        self.socket.close()


class ServerTest(unittest.TestCase):
    """A subclass tests the example of its own name."""

    maxDiff = None

    @classmethod
    def setUpClass(cls):
        cls.program = native(ROOT / "examples" / f"{cls.__name__.lower()}.djinn")

    def spawn(self, command, **options):
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL, **options)
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        return process

    def start(self, *arguments, port=0, **options):
        """Gives the server's port. The test fails if the server does not outlive it."""
        self.process = process = self.spawn(
            [self.program, str(port), *arguments], stdout=subprocess.PIPE, **options
        )
        self.addCleanup(lambda: self.assertIsNone(process.poll(), "the server has ended"))
        self.assertTrue(select.select([process.stdout], [], [], PATIENCE)[0])
        return int(process.stdout.readline().removeprefix(b"listening on port "))

    def connect(self, port):
        client = Client(port)
        self.addCleanup(client.close)
        return client

    def descriptor_count(self):
        return len(list(Path(f"/proc/{self.process.pid}/fd").iterdir()))
