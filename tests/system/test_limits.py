"""How djinnc reads the machine's limits, sizes its solvers, and reports one that runs out of memory."""

import json
import os
import re
import shutil

import support
from stand_ins import Sandbox, quoted
from support import BUILD, ROOT, djinnc, execute

MIB = 1 << 20
PHYSICAL = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGESIZE")
CORES = len(os.sched_getaffinity(0))
NO_V1_LIMIT = 9223372036854771712


def size_solvers(*arguments, **options):
    result = execute([BUILD / "tests" / "size_solvers", *map(str, arguments)], check=True, **options)
    return tuple(map(int, result.stdout.split()))


class ControlGroups(Sandbox):
    def limits(self, groups, files, **options):
        """Of a machine with this /proc/self/cgroup, and these files under /sys/fs/cgroup."""
        shutil.rmtree(self.folder / "root", ignore_errors=True)
        if groups is not None:
            self.write("root/proc/self/cgroup", groups)
        for name, text in files.items():
            self.write(f"root/sys/fs/cgroup/{name}", f"{text}\n")
        return size_solvers(self.folder / "root", **options)

    def test_the_lowest_limit_on_the_way_to_the_top_counts(self):
        for top, parent, own, least in [("max", "max", 90 * MIB, 90), ("max", 70 * MIB, 90 * MIB, 70),
                                        (50 * MIB, 70 * MIB, "max", 50)]:
            files = {"memory.max": top, "a/memory.max": parent, "a/b:c/memory.max": own,
                     "a/sibling/memory.max": MIB, "a/b:c/child/memory.max": MIB}
            self.assertEqual(self.limits("0::/a/b:c\n", files), (least * MIB, CORES))
        for quota, cores in [("50000 100000", 1), ("100000 100000", 1), ("15000 10000", 2), ("max 1", CORES)]:
            files = {"a/cpu.max": quota, "a/b/cpu.max": "max 100000"}
            self.assertEqual(self.limits("0::/a/b\n", files), (PHYSICAL, min(cores, CORES)), quota)

    def test_version_1_has_a_group_for_each_controller(self):
        groups = "5:cpuset:/other\n4:memory:/m/n\n3:cpuacct,cpu:/c\n1:name=systemd:/other\n0::/\n"
        files = {"memory/m/n/memory.limit_in_bytes": NO_V1_LIMIT, "memory/m/memory.limit_in_bytes": 80 * MIB,
                 "memory/other/memory.limit_in_bytes": MIB, "cpu/c/cpu.cfs_quota_us": -1,
                 "cpu/c/cpu.cfs_period_us": 100000, "cpu/other/cpu.cfs_quota_us": 1,
                 "cpu/other/cpu.cfs_period_us": 1}
        self.assertEqual(self.limits(groups, files), (80 * MIB, CORES))
        self.assertEqual(self.limits(groups, {**files, "cpu/c/cpu.cfs_quota_us": 90000}), (80 * MIB, 1))

    def test_a_container_may_see_its_own_group_as_the_top_one(self):
        self.assertEqual(self.limits("4:memory:/docker/1\n", {"memory/memory.limit_in_bytes": MIB})[0], MIB)
        for groups in ["0::/\n", None]:
            self.assertEqual(self.limits(groups, {"memory.max": MIB, "cpu.max": "1 2"}), (MIB, 1))

    def test_without_a_lower_limit_the_machine_counts(self):
        for groups, text in [(None, ""), ("", ""), ("junk\n:\n0::", "junk"), ("0::/\n", 0), ("0::/\n", -1),
                             ("0::/" + "x" * 9000, "max"), ("0::/\n", 2 * PHYSICAL), ("0::/\n", "9" * 40)]:
            self.assertEqual(self.limits(groups, {"memory.max": text, "cpu.max": text}), (PHYSICAL, CORES))
        one = {min(os.sched_getaffinity(0))}
        self.assertEqual(self.limits(None, {}, preexec_fn=lambda: os.sched_setaffinity(0, one))[1], 1)


class Solvers(Sandbox):
    def test_they_are_sized_as_documented(self):
        page = (ROOT / "docs" / "commands.md").read_text(encoding="utf-8")
        rows = re.findall(r"(?m)^\| (\d+) GiB \| (\d+) \| (\d+) \| (\d+) \|$", page)
        self.assertGreater(len(rows), 3)
        for memory, cores, count, share in rows:
            self.assertEqual(size_solvers(int(memory) * 1024, cores, 0), (int(count), int(share)))
        for setting, count in [(100, 16), (2000, 2), (99999, 1)]:
            self.assertEqual(size_solvers(8192, 16, setting), (count, setting))

    def status(self, **environment):
        result = djinnc("status", "p.djinn", "--json", cwd=self.folder, env=environment)
        self.assertEqual(result.returncode, 1, result.stderr)
        report = json.loads(result.stdout)
        self.assertIs(report["verified"], False)
        return {item["name"]: item["state"] for item in report["obligations"]}, result.stderr

    def test_running_out_of_memory_is_reported_as_a_time_out(self):
        # Each use of the `requires` gives the solver two more terms to use it on, and a large one besides.
        wide = "[" + ", ".join(f"n + {i}" for i in range(60)) + "]"
        self.write("endless.dfy", "ghost predicate Endless(f: int -> int, g: seq<int> -> int) {\n"
                                  f"  forall n {{:trigger f(n)}} ::\n"
                                  f"    f(n) > f(2 * n) + f(3 * n) + g({wide})\n}}\n")
        self.write("p.djinn", 'include "endless.dfy"\n'
                              "func greedy(f: int -> int, g: seq<int> -> int) -> r: int\n"
                              "requires Endless(f, g)\nensures r > 0:\n  r = f(1)\n"
                              "func wrong(n: int) -> r: int\nensures r > n:\n  r = n\n"
                              "func right(n: int) -> r: int\nensures r > n:\n  r = n + 1\n")
        self.stand_in("solver", f'exec {quoted(support.tools()["z3"])} "$@"')
        states, errors = self.status(DJINN_MEMORY_LIMIT=64, DJINN_Z3=self.bin / "solver")
        self.assertEqual({name: state for name, state in states.items() if state != "proved"},
                         {"greedy_ensures_1": "timed out", "wrong_ensures_1": "failed"})
        self.assertEqual(states["right_ensures_1"], "proved")
        self.assertRegex(errors, r"p\.djinn:4:\d+: error: the proof of `greedy_ensures_1` ran out of memory")
        self.assertIn("a larger DJINN_MEMORY_LIMIT (now 64 MiB)", errors)
        self.assertEqual(len(self.calls("version")), 1, "it was tried again")

    def test_a_solver_that_ends_proves_nothing(self):
        def end_by(signal):
            self.stand_in("solver", f'[ "$1" = -smt2 ] || exec {quoted(support.tools()["z3"])} "$@"\n'
                                    "while read -r line; do case $line in\n"
                                    "  *:name*) echo '(:name \"Z3\")' ;;\n"
                                    f"  *check-sat*) echo unsat; kill -{signal} $$ ;;\nesac; done")

        self.write("p.djinn", "func right(n: int) -> r: int\nensures r > n:\n  r = n + 1\n")
        end_by("KILL")
        states, errors = self.status(DJINN_Z3=self.bin / "solver")
        self.assertEqual(states["right_ensures_1"], "timed out")
        self.assertIn("ran out of memory", errors)
        end_by("TERM")
        result = djinnc("verify", "p.djinn", cwd=self.folder, env={"DJINN_Z3": self.bin / "solver"})
        self.assertEqual((result.returncode, result.stdout), (3, ""))
        self.assertIn("the solver was ended by signal 15", result.stderr)
