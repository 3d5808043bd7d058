"""The command line: usage, what each command leaves behind, the cache, and tools that misbehave."""

import json
import os
import pty
import signal
import subprocess
import unittest

import support
from stand_ins import Sandbox, is_running, quoted, wait_until
from support import djinnc

DOUBLE = "func double(n: int) -> r: int\nensures r >= n || n < 0:\n  r = 2 * n\n"
FALSE_CLAIM = "func double(n: int) -> r: int\nensures r > n:\n  r = 2 * n\n"
HELLO = 'proc main():\n  do println("hello")\n'
ECHO = """proc main() -> status: int:
  do words := args()
  do line := read_line()
  do println(join(words, "|"))
  if line.Some?:
    do println(line.value)
  return 7
"""
COMMANDS = ["check", "translate", "verify", "status", "build", "run", "audit", "tools"]


class Usage(unittest.TestCase):
    def assert_misuse(self, arguments, message, **options):
        result = djinnc(*arguments, **options)
        self.assertEqual((result.returncode, result.stdout), (2, ""), arguments)
        self.assertIn(message, result.stderr)

    def test_help_and_version_need_no_tools(self):
        bare = {"PATH": "/nonexistent"}
        overview = djinnc("--help", env=bare)
        self.assertEqual((overview.returncode, overview.stderr), (0, ""))
        for command in COMMANDS:
            self.assertIn(f"\n  {command} ", overview.stdout)
            result = djinnc(command, "--help", env=bare)
            self.assertEqual(result.returncode, 0)
            self.assertTrue(result.stdout.startswith(f"Usage: djinnc {command}"), result.stdout)
        version = djinnc("--version", env=bare).stdout
        self.assertRegex(version, r"\Adjinnc \d+\.\d+\.\d+ \(Dafny 4\.11\.0\)\n\Z")

    def test_wrong_usage_is_explained(self):
        for arguments, message in [
            ([], "Usage: djinnc COMMAND"),
            (["frobnicate"], "unknown command `frobnicate`"),
            (["--frobnicate"], "unknown option"),
            (["p.djinn"], "as in `djinnc run p.djinn`"),
            (["check"], "needs a .djinn file"),
            (["check", ""], "needs a .djinn file"),
            (["check", "a.djinn", "b.djinn"], "`b.djinn` is one too many"),
            (["check", "p.djinn", "--json"], "`check` has no option `--json`"),
            (["status", "p.djinn", "--json=yes"], "takes no value"),
            (["translate", "p.djinn", "--force=no"], "`--force` takes no value"),
            (["verify", "p.djinn", "--only"], "`--only` needs a value"),
            (["build", "p.djinn", "--only", "f"], "`build` has no option `--only`"),
            (["build", "p.djinn", "-o"], "`-o` needs a value"),
            (["build", "p.djinn", "-o", "a", "-o", "b"], "given twice"),
            (["build", "p.djinn", "--backend=java"], "unknown backend `java`"),
            (["run", "p.djinn", "input.txt"], "go after `--`"),
            (["run", "p.djinn", "-l"], "go after `--`"),
            (["tools", "p.djinn"], "takes no arguments"),
            (["run", "p.djinn", "--record=a", "--replay=b"], "both `--record` and `--replay`"),
            (["graph", "p.djinn", "main", "other"], "takes one proc"),
            (["merge", "p.djinn"], "needs the copies"),
            (["implement", "p.djinn", "--agent=gpt"], "unknown agent `gpt`: there are `claude` and `codex`"),
            (["implement", "p.djinn", "--agent=codex", "--agent-command=true"], "either"),
            (["implement", "p.djinn", "--rounds=0"], "a number from 1"),
            (["implement", "p.djinn", "--jobs=2s"], "a number from 1 to 64"),
            (["implement", "p.djinn", "--time-limit=1.5h"], "a time such as"),
            (["implement", "p.djinn", "--time-limit=" + "9" * 30], "a time such as"),
            (["optimize", "p.djinn", "--agent=codex"], "needs something to time"),
        ]:
            self.assert_misuse(arguments, message)

    def test_settings_are_checked(self):
        for name in ["DJINN_TIME_LIMIT", "DJINN_MEMORY_LIMIT", "DJINN_CACHE_LIMIT"]:
            for value in ["0", "-5", "2m", "9" * 30]:
                self.assert_misuse(["verify", "p.djinn"], name, env={name: value})

    def test_a_failed_write_is_never_success(self):
        with open("/dev/full", "wb") as full:
            result = djinnc("--help", stdout=full)
        self.assertEqual(result.returncode, 1)
        self.assertIn("cannot write to standard output: No space left", result.stderr)
        self.assertEqual(djinnc("--version", preexec_fn=lambda: os.close(1)).returncode, 1)
        reader, writer = os.pipe()
        os.close(reader)
        self.assertEqual(djinnc("--version", stdout=writer).returncode, -signal.SIGPIPE)
        os.close(writer)


class Project(Sandbox):
    """Runs djinnc in the sandbox, with a cache there, and with a `dotnet` that notes each call."""

    def setUp(self):
        super().setUp()
        self.cache = self.folder / "cache #1 %41"
        self.dotnet = quoted(support.tools()["dotnet"])
        self.stand_in("dotnet", f'exec {self.dotnet} "$@"')
        self.environment = {"PATH": self.path, "DJINN_CACHE": str(self.cache)}

    def djinnc(self, *arguments, status=0, env=None, **options):
        result = djinnc(*arguments, cwd=self.folder, env={**self.environment, **(env or {})}, **options)
        self.assertEqual(result.returncode, status, result.stderr)
        return result

    def start(self, *arguments, **options):
        process = subprocess.Popen([support.DJINNC, *arguments], cwd=self.folder,
                                   env={**os.environ, **self.environment}, **options)
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)
        return process

    def proofs_run(self):
        return len(self.calls("--log-format"))

    def cached(self, pattern="*"):
        return sorted(self.cache.glob(pattern))


class Commands(Project):
    def test_check_is_silent_and_leaves_nothing(self):
        self.write("-p.djinn", FALSE_CLAIM)
        before = set(self.folder.iterdir())
        result = self.djinnc("check", "--", "-p.djinn")
        self.assertEqual((result.stdout, result.stderr), ("", ""))
        self.assertEqual(set(self.folder.iterdir()) - before, {self.cache})
        self.assertEqual((self.cached(), self.proofs_run()), ([], 0))
        self.assertEqual(self.cache.stat().st_mode & 0o777, 0o700)

    def test_an_unproved_program_is_listed_and_neither_cached_nor_built(self):
        self.write("p.djinn", FALSE_CLAIM + HELLO)
        result = self.djinnc("status", "p.djinn", "--json", status=1)
        self.assertRegex(result.stderr, r"\Ap\.djinn:2:\d+: error: ")
        report = json.loads(result.stdout)
        self.assertIs(report["verified"], False)
        self.assertEqual([entry for entry in report["obligations"] if entry["state"] != "proved"], [
            {"name": "double_ensures_1", "owner": "double", "state": "failed", "file": "p.djinn", "line": 2}])
        self.assertEqual(self.djinnc("build", "p.djinn", status=1).stdout, "")
        self.assertEqual((self.cached(), self.calls("translate")), ([], []))
        self.assertFalse((self.folder / "p").exists())

    def test_a_program_refused_early_still_gets_a_verdict(self):
        self.write("p.djinn", "func (")
        self.assertEqual(self.djinnc("verify", "p.djinn", status=1).stdout, "p.djinn: not verified\n")
        self.assertEqual(json.loads(self.djinnc("status", "p.djinn", "--json", status=1).stdout),
                         {"program": "p.djinn", "verified": False, "obligations": []})
        self.assertIn("No such file", self.djinnc("run", "absent.djinn", status=1).stderr)
        self.assertEqual(self.calls(), [])

    def test_a_time_out_is_a_result(self):
        self.write("p.djinn", "func cubes(a: int, b: int, c: int) -> r: int\n"
                              "requires a > 0 && b > 0 && c > 0\nensures r != 0:\n"
                              "  r = a * a * a + b * b * b - c * c * c\n")
        result = self.djinnc("status", "p.djinn", status=1, env={"DJINN_TIME_LIMIT": "2"})
        self.assertRegex(result.stdout, r"(?m)^timed out +cubes_ensures_1 +p\.djinn:3$")
        self.assertRegex(result.stdout, r"not verified, \d+ of \d+ obligations proved, \d+ timed out")

    def test_build_and_run_need_a_main(self):
        self.write("p.djinn", DOUBLE)
        for command in ["build", "run"]:
            self.assertIn("no `proc main()`", self.djinnc(command, "p.djinn", status=1).stderr)

    def test_check_reads_neither_a_solution_nor_a_dafny_project(self):
        self.write("p.djinn", DOUBLE)
        self.write("p.solution.dfy", "not Dafny")
        self.write("dfyconfig.toml", "not a project")
        self.assertEqual(self.djinnc("check", "p.djinn").stderr, "")

    def test_translate_writes_dafny_and_replaces_only_its_own(self):
        self.write("src/helpers.dfy", "function triple(n: int): int { 3 * n }\n")
        self.write("src/p.djinn", 'include "helpers.dfy"\n' + DOUBLE)
        self.djinnc("translate", "src/p.djinn")
        files = sorted((self.folder / "src/p.dafny").rglob("*.dfy"))
        self.assertIn("spec.dfy", [path.name for path in files])
        resolved = support.execute([support.DAFNY, "resolve", *files])
        self.assertEqual(resolved.returncode, 0, resolved.stdout)

        texts = [path.read_text() for path in files]
        files[0].write_text(texts[0] + "// stale\n")
        self.djinnc("translate", "src/p.djinn")
        self.assertEqual([path.read_text() for path in files], texts)

        mine = self.write("out/spec.dfy", "// my own work\n")
        refusal = self.djinnc("translate", "src/p.djinn", "-o", "out", status=2)
        self.assertIn("will not replace out/spec.dfy", refusal.stderr)
        self.assertEqual((list(mine.parent.iterdir()), mine.read_text()), ([mine], "// my own work\n"))

    def test_build_harms_no_file_and_says_so_before_proving(self):
        texts = {"p.djinn": 'include "part.djinn"\n' + HELLO, "part.djinn": DOUBLE, "other.dfy": "",
                 "p": "notes"}
        for name, text in texts.items():
            self.write(name, text)
        (self.folder / "link").symlink_to("p.djinn")
        os.link(self.folder / "part.djinn", self.folder / "alias")
        os.mkfifo(self.folder / "fifo")
        for output, message in [("./p.djinn", "source file"), ("link", "source file"),
                                ("alias", "source file"), ("other.dfy", "source file"), ("bin", "a folder"),
                                ("fifo", "not a regular")]:
            self.assertIn(message, self.djinnc("build", "p.djinn", "-o", output, status=2).stderr)
        self.assertIn("djinnc did not write", self.djinnc("build", "p.djinn", status=2).stderr)
        self.assertIn("cannot write no/p", self.djinnc("build", "p.djinn", "-o", "no/p", status=1).stderr)
        self.assertEqual({name: (self.folder / name).read_text() for name in texts}, texts)
        self.assertEqual(self.calls(), [])

    def test_progress_shows_on_a_terminal_and_is_erased(self):
        self.write("p.djinn", DOUBLE)
        terminal, stderr = pty.openpty()
        self.environment["TERM"] = "xterm"
        process = self.start("verify", "p.djinn", stderr=stderr, stdout=subprocess.DEVNULL)
        os.close(stderr)
        shown = b""
        with open(terminal, "rb", buffering=0) as screen, self.assertRaises(OSError):
            while True:
                shown += screen.read(4096)
        self.assertEqual(process.wait(), 0)
        self.assertRegex(shown, rb"Proving p\.djinn \(\d+ of \d+\)")
        self.assertTrue(shown.endswith(b"\r\x1b[K") and b"\n" not in shown, shown)


class Cache(Project):
    def test_one_proof_and_one_compilation_serve_every_command(self):
        self.write("echo.djinn", ECHO)
        # Even a tool that reads all it can must leave the program's input alone.
        self.stand_in("dotnet", f'cat >/dev/null; exec {self.dotnet} "$@"')
        self.assertRegex(self.djinnc("verify", "echo.djinn").stdout,
                         r"\Aecho\.djinn: verified, \d+ obligations proved\n\Z")
        proofs = self.proofs_run()
        result = self.djinnc("run", "echo.djinn", "--", "--help", "", "é b", input="line\n", status=7)
        self.assertEqual((result.stdout, self.proofs_run()), ("--help||é b\nline\n", proofs))

        calls = self.calls()
        self.djinnc("build", "./echo.djinn", "--backend", "c")
        self.djinnc("build", "echo.djinn")
        self.assertEqual(support.execute([self.folder / "echo", "x"]).stdout, "x\n")
        self.assertRegex(self.djinnc("status", "echo.djinn").stdout, r"(?m)^proved +main_\w+ +echo\.djinn:1$")
        self.assertEqual(self.calls(), calls)

        # The program takes djinnc's place, so a signal goes straight to it.
        process = self.start("run", "echo.djinn", stdin=subprocess.PIPE)
        self.addCleanup(process.stdin.close)
        wait_until(lambda: "echo.c." in os.readlink(f"/proc/{process.pid}/exe"), "the program runs")
        process.terminate()
        self.assertEqual(process.wait(), -signal.SIGTERM)

        [executable] = self.cached("echo.*")
        damaged = bytearray(executable.read_bytes())
        damaged[len(damaged) // 2] ^= 1
        executable.write_bytes(damaged)
        self.assertEqual(self.djinnc("run", "echo.djinn", "--", "again", status=7).stdout, "again\n")
        self.assertEqual((self.calls(), self.proofs_run()), (calls, proofs))
        self.assertEqual(len(self.cached()), 2)

    def assert_proved_again(self, **options):
        before = self.proofs_run()
        self.djinnc("verify", "p.djinn", **options)
        self.assertGreater(self.proofs_run(), before)

    def test_every_input_is_in_the_key(self):
        self.write("p.djinn", 'include "part.djinn"\ninclude "a.dfy"\n')
        self.write("part.djinn", DOUBLE)
        self.write("a.dfy", 'include "b.dfy"\n')
        self.write("b.dfy", "lemma Claim() ensures 1 < 2 {}\n")
        self.assert_proved_again()
        self.write("part.djinn", DOUBLE.replace("2 *", "3 *"))
        self.assert_proved_again()
        self.stand_in("solver", f'exec {quoted(support.tools()["z3"])} "$@"')
        self.assert_proved_again(env={"DJINN_Z3": "solver"})
        self.assertTrue(self.calls("solver -smt2"))
        self.write("b.dfy", "lemma Claim() ensures 2 < 1 {}\n")
        self.djinnc("verify", "p.djinn", status=1)

    def test_a_damaged_or_misplaced_proof_is_not_believed(self):
        self.write("p.djinn", DOUBLE)
        self.djinnc("verify", "p.djinn")
        [entry] = self.cached()
        proof = entry.read_bytes()
        entry.write_bytes(proof[:10])
        self.assert_proved_again()

        self.write("p.djinn", "# Another program.\n" + DOUBLE)
        self.djinnc("verify", "p.djinn")
        [other] = set(self.cached()) - {entry}
        other.write_bytes(proof)
        self.assert_proved_again()

    def test_warnings_are_repeated_from_the_cache(self):
        self.write("p.djinn", "func before(a: string, b: string) -> r: bool:\n  r = (a < b)\n")
        first = self.djinnc("status", "p.djinn")
        self.assertIn("lex_less", first.stderr)
        calls = self.calls()
        second = self.djinnc("status", "p.djinn")
        self.assertEqual((second.stdout, second.stderr, self.calls()), (first.stdout, first.stderr, calls))

    def test_several_at_once_agree(self):
        self.write("p.djinn", DOUBLE)
        processes = [self.start("verify", "p.djinn", stdout=subprocess.DEVNULL) for _ in range(3)]
        self.assertEqual([process.wait() for process in processes], [0, 0, 0])
        self.assertEqual(len(self.cached()), 1)

    def test_the_least_recently_used_entries_go_and_nothing_else(self):
        self.write("p.djinn", DOUBLE)
        names = ["keep.txt", "old." + "0" * 64, "middling." + "1" * 64, "recent." + "2" * 64]
        for age, name in enumerate(names):
            os.utime(self.write(self.cache / name, "x" * 400_000), (1000 + age, 1000 + age))
        self.djinnc("verify", "p.djinn", env={"DJINN_CACHE_LIMIT": "1"})
        self.assertEqual([path.name.split(".")[0] for path in self.cached()],
                         ["keep", "middling", "proof", "recent"])

    def test_where_the_cache_lies(self):
        self.write("p.djinn", DOUBLE)
        self.djinnc("check", "p.djinn", env={"DJINN_CACHE": None, "XDG_CACHE_HOME": self.folder / "xdg"})
        self.assertTrue((self.folder / "xdg/djinn").is_dir())
        result = self.djinnc("check", "p.djinn", env={"DJINN_CACHE": "p.djinn/cache"}, status=3)
        self.assertIn("Set DJINN_CACHE", result.stderr)


class BrokenTools(Project):
    def setUp(self):
        super().setUp()
        self.write("p.djinn", DOUBLE)

    def when_proving(self, script):
        self.stand_in("dotnet", f'case "$*" in *--log-format*) {script};; *) exec {self.dotnet} "$@";; esac')

    def test_a_missing_or_broken_tool_is_status_3(self):
        for environment, message in [
            ({"PATH": self.bin}, "`z3` is not on the PATH"),
            ({"PATH": "/nonexistent", "HOME": self.folder, "DOTNET_ROOT": None}, "Install the .NET SDK"),
            ({"DJINN_Z3": "/nonexistent/z3"}, "DJINN_Z3 is `/nonexistent/z3`"),
            ({"DJINN_Z3": "false"}, "Dafny failed, with the solver"),
        ]:
            result = self.djinnc("verify", "p.djinn", status=3, env=environment)
            self.assertIn(message, result.stderr)
            self.assertEqual(result.stdout, "")

    def test_only_a_whole_and_consistent_answer_counts_as_a_proof(self):
        def log(outcome):
            results = {"verificationResults": [{"name": "M.f (correctness)", "outcome": outcome}]}
            return f"echo {quoted(json.dumps(results))} >results.json"

        def say(kind, value):
            return f"echo {quoted(json.dumps({'type': kind, 'value': value}))}"

        finished = say("status", "Dafny program verifier finished with 1 verified, 0 errors")
        warning = say("diagnostic", {"severity": 2, "defaultFormatMessage": "careful"})
        for script in ["true", "kill -KILL $$", finished, log("Correct"),
                       f"{finished}; echo '{{' >results.json",
                       f"{finished}; {log('Errors')}", f"{finished}; {log('Novel')}",
                       f"{finished}; {log('Correct')}; exit 4", f"{finished}; {log('Correct')}; {warning}",
                       f"{finished}; {log('Correct')}; echo Prover error"]:
            with self.subTest(script):
                self.when_proving(script)
                self.assertIn("Dafny failed", self.djinnc("verify", "p.djinn", status=3).stderr)
        self.assertEqual(self.cached(), [])
        self.when_proving(f"{finished}; {log('Correct')}")
        self.djinnc("verify", "p.djinn")

    def test_no_process_or_scratch_folder_outlives_a_signal(self):
        self.stand_in("dotnet", self.hang())
        for number in [signal.SIGKILL, signal.SIGINT, signal.SIGTERM, signal.SIGHUP]:
            with self.subTest(number.name):
                process = self.start("check", "p.djinn")
                grandchild = self.hanging_process()
                # Only its own is here: it has swept away the one that SIGKILL left.
                self.assertEqual(len(self.cached()), 1)
                process.send_signal(number)
                self.assertEqual(process.wait(), -number)
                self.assertEqual(len(self.cached()), number == signal.SIGKILL)
                wait_until(lambda: not is_running(grandchild), "the tool's child has ended")

    def test_odd_inherited_state_does_no_harm(self):
        def disturb():
            signal.signal(signal.SIGCHLD, signal.SIG_IGN)
            os.close(0)
            os.close(1)

        self.djinnc("check", "p.djinn", preexec_fn=disturb, env={"LC_ALL": "tr_TR.UTF-8"})
