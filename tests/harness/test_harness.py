"""`implement`, `optimize` and `merge`, with scripted agents. The PATH holds no real one."""

import os
import shutil
import signal
import subprocess

from stand_ins import Sandbox, is_running, quoted, wait_until
from support import DJINNC, djinnc

TOOLS = ["dotnet", "z3", "as", "ld", "cat", "cp", "grep", "ls", "mv", "setsid", "sleep", "touch"]

HALF = "func half(n: nat) -> r: nat:\n  2 * r <= n < 2 * r + 2\n"
THIRD = "func third(n: nat) -> r: nat:\n  3 * r <= n < 3 * r + 3\n"
MAIN = """proc main():
  do line := read_line()
  do n := parse_int(if line.ok() then line.value else "")
  if n.ok() && n.value >= 0:
    do println(show(half(n.value)))
"""


def code(name, body, helpers=""):
    return f"function {name}(n: nat): nat\n  requires {name}_pre(n)\n{{\n  {body}\n}}\n{helpers}"


def by_helper(name, divisor):
    """Whatever the func, its helpers have the same names. Only `Same` is the same."""
    return code(name, "Part(Same(n)).count", f"""
datatype Share = Whole(count: nat) | Rest(by{divisor}: nat)
// Divides by {divisor}.
function Part(n: nat): (r: Share) ensures r.Whole? && r.count == count(n) {{ Share.Whole(count(n)) }}
function count(n: nat): nat {{ n / {divisor} }}
function Same(n: nat): nat {{ n }}
""")


RIGHT, WRONG = code("half", "n / 2"), code("half", "n / 3")
SLOW = code("half", "Count(n)", """
function Count(n: nat): nat { n / 2 } by method {
  var r, left := 0, n;
  while left >= 2 invariant left >= 0 && 2 * r + left == n { r, left := r + 1, left - 2; }
  return r;
}
""")
CHEAT = WRONG + """
lemma half_implementation_is_correct(n: nat)
  requires half_pre(n)
  ensures half_spec(n, half(n))
{ assume false; }
"""


class Harness(Sandbox):
    maxDiff = None

    def setUp(self):
        super().setUp()
        for tool in TOOLS:
            (self.bin / tool).symlink_to(shutil.which(tool))
        self.program, self.solution = self.write("p.djinn", HALF), self.folder / "p.solution.dfy"
        self.env = {"PATH": self.bin, "HERE": self.folder}

    def djinnc(self, command, *options, status=0, program="p.djinn"):
        result = djinnc(command, program, *options, cwd=self.folder, env=self.env)
        self.assertEqual(result.returncode, status, result.stdout + result.stderr)
        return result

    def agent(self, *rounds):
        """The options for an agent that runs each script in turn, and keeps its prompts."""
        cases = "".join(f"{number}) {script}\n;;\n" for number, script in enumerate(rounds, 1))
        self.stand_in("agent", f'round=$(grep -c ^agent "$HERE/calls")\ncat >"$HERE/prompt-$round"\n'
                               f"case $round in\n{cases}esac")
        return ["--agent-command", "agent", "--rounds", str(len(rounds))]

    def writes(self, text):
        path = self.write(f"draft-{len(list(self.folder.glob('draft-*')))}", text)
        return f'cp {quoted(path)} "$DJINN_SOLUTION"'

    def read(self, name):
        return (self.folder / name).read_text(encoding="utf-8")

    def hang_and_hide(self):
        """As `hang`, but the child leaves the session, loses its parent and ignores SIGTERM."""
        pid = quoted(self.folder / "pid")
        return f"trap '' TERM; (setsid sleep 300 & echo $! >{pid}.new; mv {pid}.new {pid}); sleep 300"


class Implement(Harness):
    def test_an_honest_agent_finds_all_that_it_needs(self):
        self.write("lib/two.dfy", "const TWO := 2\n")
        self.write("src/p.djinn", 'include "../lib/two.dfy"\n' + HALF.replace("2 *", "TWO *"))
        script = ('ls p.djinn ../lib/two.dfy p.dafny/spec.dfy docs/guide.md docs/solutions.md &&\n'
                  'grep TODO "$DJINN_SOLUTION" && djinnc --version && touch litter && ' + self.writes(RIGHT))
        options = self.agent(script, "false")
        result = self.djinnc("implement", *options, program="src/p.djinn")
        self.assertRegex(result.stdout, r"\Asrc/p.djinn: verified, \d+ obligations proved\n\Z")
        self.assertIn("round 1 of 2", result.stderr)
        self.assertEqual(self.read("src/p.solution.dfy"), RIGHT)
        self.assertEqual(sorted(os.listdir(self.folder / "src")), ["p.djinn", "p.solution.dfy"])
        self.assertIn("- half: open\n", self.read("prompt-1"))
        self.assertIn("no agent is needed", self.djinnc("implement", *options, program="src/p.djinn").stdout)
        self.assertEqual(len(self.calls()), 1)

    def test_each_failure_feeds_the_next_round(self):
        self.solution.write_text("// Mine.\nlemma Unfinished() {\n")
        edit = "echo 'func half(n: nat) -> r: nat: r = n / 3' >p.djinn; " + self.writes(WRONG)
        result = self.djinnc("implement", *self.agent(
            "echo All proved.", self.writes(CHEAT), "echo out of tokens; kill -SEGV $$", edit,
            "grep '2 . r' p.djinn && " + self.writes(RIGHT)))
        self.assertIn("left the solution file as it was", self.read("prompt-2"))
        self.assertIn("`assume` is not allowed", self.read("prompt-3"))
        self.assertRegex(result.stderr, "Its log ends:\n  out of tokens")
        self.assertIn("edited the specification", self.read("prompt-5"))
        self.assertEqual((self.read("p.djinn"), self.read("p.solution.dfy")), (HALF, RIGHT))
        self.assertEqual(self.read("p.solution.dfy.bak"), "// Mine.\nlemma Unfinished() {\n")

    def test_the_best_is_kept_when_the_rounds_run_out(self):
        self.program.write_text(HALF + THIRD)
        result = self.djinnc("implement", *self.agent(self.writes(RIGHT), self.writes(CHEAT)), status=1)
        self.assertIn("not verified", result.stdout)
        self.assertEqual(self.read("p.solution.dfy"), RIGHT)

    def test_an_agent_that_edits_the_users_own_files_gains_nothing(self):
        script = 'echo "# mine" >>"$HERE/p.djinn"; ' + self.writes(RIGHT)
        result = self.djinnc("implement", *self.agent(script), status=1)
        self.assertIn("has changed since this command began", result.stderr)

    def test_a_solution_that_the_user_saves_meanwhile_is_not_lost(self):
        script = 'echo "// mine" >"$HERE/p.solution.dfy"; ' + self.writes(RIGHT)
        self.djinnc("implement", *self.agent(script), status=1)
        self.assertEqual((self.read("p.solution.dfy"), self.read("p.solution.dfy.bak")), ("// mine\n", RIGHT))

    def test_a_hanging_agent_is_stopped_and_its_work_is_judged(self):
        options = self.agent(f"{self.writes(RIGHT)}; {self.hang_and_hide()}")
        for seconds in (15, 60, 240):  # the limit includes the first proofs, however slow the machine
            result = djinnc("implement", "p.djinn", *options, f"--time-limit={seconds}s", cwd=self.folder,
                            env=self.env)
            if self.calls():
                break
        self.assertIn("was stopped at the time limit", result.stderr)
        self.assertFalse(is_running(self.hanging_process()))
        self.assertEqual((result.returncode, self.read("p.solution.dfy")), (0, RIGHT))

    def interrupt(self, number):
        self.program.write_text(HALF + THIRD)
        options = self.agent(
            self.writes(RIGHT), f'echo "// later" >>"$DJINN_SOLUTION"; {self.hang_and_hide()}'
        )
        with subprocess.Popen([DJINNC, "implement", "p.djinn", *options], cwd=self.folder, text=True,
                              env={**os.environ, **self.env}, stderr=subprocess.PIPE) as process:
            pid = self.hanging_process()
            process.send_signal(number)
            self.assertEqual(process.wait(), -number)
            self.assertEqual(self.read("p.solution.dfy"), RIGHT)
            return pid, is_running(pid), process.stderr.read()

    def test_ctrl_c_keeps_the_best_and_leaves_no_child(self):
        _, was_running, said = self.interrupt(signal.SIGINT)
        self.assertFalse(was_running)
        with open(said.split("later work is in ")[1].strip() + "/agent-1/p.solution.dfy") as later:
            self.assertEqual(later.read(), RIGHT + "// later\n")

    def test_so_does_a_kill(self):
        pid, _, _ = self.interrupt(signal.SIGKILL)
        wait_until(lambda: not is_running(pid), "the agent's child has ended")

    def test_no_agent_is_started_in_vain(self):
        self.assertIn("Add `--agent claude`", self.djinnc("implement", status=2).stderr)
        self.assertIn(
            "`codex` is not on the PATH", self.djinnc("implement", "--agent=codex", status=3).stderr
        )
        result = self.djinnc("implement", "--agent-command=./missing", status=3)
        self.assertIn("name a script by its full path", result.stderr)
        self.assertNotIn("round 2", result.stderr)
        self.program.write_text(HALF.replace("+ 2", "+ 3"))
        result = self.djinnc("implement", *self.agent("true"), status=1)
        self.assertIn("more than one result", result.stderr)
        self.assertIn("the specification is wrong", result.stdout)
        self.assertEqual(self.calls(), [])

    def vendor_arguments(self, name):
        self.stand_in(
            name,
            'printf "%s\\n" "$@" >"$HERE/arguments"; cat >"$HERE/prompt"; echo "$PWD" >"$HERE/cwd"\n'
            + self.writes(RIGHT),
        )
        self.djinnc("implement", "--agent", name)
        self.assertIn("Read docs/guide.md", self.read("prompt"))
        self.assertNotRegex(self.read("arguments"), "(?i)bypass|danger|yolo|skip-permissions")
        return self.read("arguments").splitlines()

    def test_the_command_line_for_claude(self):
        *options, tools = self.vendor_arguments("claude")
        self.assertEqual(options, ["-p", "--verbose", "--output-format", "stream-json", "--permission-mode",
                                   "acceptEdits", "--allowedTools"])
        for tool in tools.split(","):
            self.assertRegex(
                tool, r"\ABash\((DJINN_TIME_LIMIT=15 )?djinnc (verify|status|translate|check) \*\)\Z"
            )

    def test_the_command_line_for_codex(self):
        self.assertEqual(self.vendor_arguments("codex"), [
            "exec", "-C", self.read("cwd").strip(), "--skip-git-repo-check", "--json", "-c",
            'approval_policy="never"', "--sandbox", "workspace-write", "-"])

    def test_jobs_work_side_by_side_and_are_merged(self):
        self.program.write_text(HALF + THIRD)
        self.stand_in(
            "agent",
            f"""
            if grep -e '- half: open' >/dev/null; then mine=half other=third
            {self.writes(by_helper("half", 2))}
            else mine=third other=half; {self.writes(by_helper("third", 3))}; fi
            touch "$HERE/$mine"; until [ -e "$HERE/$other" ]; do sleep 0.1; done""",
        )
        result = self.djinnc("implement", "--agent-command=agent", "--jobs=5", "--rounds=1")
        self.assertIn("the merged solution: verified", result.stderr)
        self.assertEqual(len(self.calls()), 2)


class Merge(Harness):
    def test_helpers_that_clash_are_renamed_and_the_proved_body_wins(self):
        self.program.write_text(HALF + THIRD)
        self.write("a.dfy", by_helper("half", 2) + code("third", "n"))
        (self.folder / "b.dfy").write_text(by_helper("third", 3) + WRONG, encoding="utf-16", newline="\r\n")
        self.assertIn("p.djinn: verified", self.djinnc("merge", "a.dfy", "b.dfy").stdout)
        merged = self.read("p.solution.dfy")
        self.assertIn("Part_2(Same(n)).count\n", merged)
        self.assertIn("// Divides by 3.\nfunction Part_2(n: nat): (r: Share_2) ensures r.Whole_2? && "
                      "r.count == count_2(n) { Share_2.Whole_2(count_2(n)) }\n", merged)
        self.assertEqual(merged.count("function Same"), 1)

    def test_a_copy_that_is_wrong_or_unreadable_changes_nothing(self):
        self.solution.write_text(RIGHT)
        self.write("open.dfy", "lemma L() {\n")
        self.write("cheat.dfy", CHEAT)
        self.assertIn("no such file", self.djinnc("merge", "missing.dfy", status=1).stderr)
        self.assertIn("open.dfy:1:", self.djinnc("merge", "open.dfy", status=1).stderr)
        self.djinnc("merge", "cheat.dfy")
        self.assertEqual(self.read("p.solution.dfy"), RIGHT)


class Optimize(Harness):
    """SLOW takes hundreds of times as long as RIGHT on the workload, so no outcome hangs on the noise."""

    WORKLOAD = ["--workload", 'echo 400000000 | "$DJINN_PROGRAM"']

    def setUp(self):
        super().setUp()
        self.program.write_text(HALF + MAIN)

    def test_only_a_proved_and_faster_change_is_kept(self):
        self.solution.write_text(SLOW)
        restored = 'grep Count "$DJINN_SOLUTION" && grep assume rejected-1.dfy && '
        result = self.djinnc("optimize", *self.WORKLOAD, *self.agent(
            self.writes(CHEAT), restored + self.writes(RIGHT), self.writes(SLOW),
            'echo "// Twice as fast now." >>"$DJINN_SOLUTION"', "exit 3"))
        self.assertIn("echo 400000000", self.read("prompt-1"))
        self.assertIn("`assume` is not allowed", self.read("prompt-2"))
        self.assertIn("The last change was kept", self.read("prompt-3"))
        self.assertIn("has been undone", self.read("prompt-4"))
        self.assertIn("the executable is the same", self.read("prompt-5"))
        self.assertEqual(result.stdout, "p.djinn: verified, and p.solution.dfy is faster\n")
        self.assertEqual((self.read("p.solution.dfy"), self.read("p.solution.dfy.bak")), (RIGHT, SLOW))

    def test_it_needs_a_proved_program_and_workloads_that_run_it(self):
        options = self.agent("true")
        self.assertIn(
            "only a program that verifies", self.djinnc("optimize", *self.WORKLOAD, *options, status=1).stderr
        )
        self.solution.write_text(RIGHT)
        for workload, message in [
            ("sleep 0", "does not run the program"),
            ('"$DJINN_PROGRAM"; exit 4', "status 4"),
        ]:
            self.assertIn(
                message, self.djinnc("optimize", *self.WORKLOAD, workload, *options, status=2).stderr
            )
        self.assertEqual(self.calls(), [])
