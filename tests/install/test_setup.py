"""Setting up: scripts/djinnc installs packages and builds djinnc, and djinnc installs Dafny.

Most tests give the script a tiny project to build, and djinnc a stand-in for `dotnet`. One does it all for
real. Under root, the tests for an ordinary user run as `nobody`.
"""

import os
import shutil
import signal
import subprocess

import support
from stand_ins import Sandbox, is_running, quoted, wait_until

NOBODY = 65534
SOURCE_FOLDERS = ["cmake", "docs", "drivers", "examples", "io", "packaging", "runtime", "translator"]
TINY_PROJECT = """cmake_minimum_required(VERSION 3.18)
project(tiny C)
add_executable(djinnc translator/main.c)
"""
THEIR_PROJECT = """cmake_minimum_required(VERSION 3.18)
project(theirs C)
find_package(Djinn 0.1 REQUIRED)
add_library(answer STATIC answer.c)
djinn_add_executable(app app.djinn LINK answer)
add_custom_target(try COMMAND app DEPENDS app)
"""
TINY_PROGRAM = r"""#include <stdio.h>
#include <unistd.h>
int main(int count, char **words) {
  char folder[4096];
  printf("EDITION %s", getcwd(folder, sizeof folder));
  for (int i = 1; i < count; i++)
    printf("|%s", words[i]);
  for (int c; (c = getchar()) != EOF;)
    putchar(c);
  return 5;
}
"""


class Setup(Sandbox):
    def setUp(self):
        super().setUp()
        self.home = self.folder / "home"
        self.home.mkdir()
        self.checkout = self.folder / "check out"
        self.environment = {"PATH": self.path, "HOME": str(self.home), "DJINN_CACHE": None,
                            "DJINN_TOOLS": None, "XDG_DATA_HOME": None, "XDG_CACHE_HOME": None}
        self.identity = {}

    def become_user_with_read_only_checkout(self):
        if os.getuid() == 0:
            os.chown(self.home, NOBODY, NOBODY)
            self.identity = {"user": NOBODY, "group": NOBODY, "extra_groups": []}
        else:
            self.checkout.chmod(0o555)
            self.addCleanup(self.checkout.chmod, 0o755)

    def execute(self, *command, status, **options):
        result = support.execute(command, env=self.environment, cwd=self.home, **self.identity, **options)
        self.assertEqual(result.returncode, status, result.stderr)
        return result

    def start(self, *command):
        environment = {name: value for name, value in {**os.environ, **self.environment}.items() if value}
        process = subprocess.Popen(command, env=environment, cwd=self.home, stdin=subprocess.DEVNULL,
                                   stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL,
                                   start_new_session=True)
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)
        return process


class Script(Setup):
    def setUp(self):
        super().setUp()
        shutil.copytree(support.ROOT / "scripts", self.checkout / "scripts")
        for name in SOURCE_FOLDERS:
            (self.checkout / name).mkdir()
        self.write(self.checkout / "CMakeLists.txt", TINY_PROJECT)
        self.write_edition("first")
        self.script = self.checkout / "scripts" / "djinnc"
        for tool in ["cmake", "ninja"]:
            self.spy_on(tool)
        # No test may install anything.
        for tool in ["apt-get", "dpkg", "sudo"]:
            self.stand_in(tool, "exit 1")

    def spy_on(self, tool):
        self.stand_in(tool, f'exec {quoted(shutil.which(tool))} "$@"')

    def write_edition(self, name):
        self.write(self.checkout / "translator/main.c", TINY_PROGRAM.replace("EDITION", name))

    def test_it_builds_once_and_passes_everything_through(self):
        self.stand_in("cmake", f'cat >/dev/null; exec {quoted(shutil.which("cmake"))} "$@"')
        first = self.execute(self.script, "a b", "", "*", input="\ninput", status=5)
        self.assertEqual(first.stdout, f"first {self.home}|a b||*\ninput")
        calls = self.calls()
        link = self.bin / "djinnc"
        link.symlink_to(self.script)
        for command in [[link], ["../check out/scripts/djinnc"]]:
            again = self.execute(*command, status=5)
            self.assertEqual((again.stdout, again.stderr, self.calls()), (f"first {self.home}", "", calls))

    def test_it_follows_edits_and_a_move(self):
        self.execute(self.script, status=5)
        self.write_edition("second")
        self.assertTrue(self.execute(self.script, status=5).stdout.startswith("second"))

        self.write(self.checkout / "translator/main.c", "not C")
        for _ in range(2):
            failure = self.execute(self.script, status=3)
            self.assertEqual(failure.stdout, "")
            self.assertIn("the build failed", failure.stderr)

        self.checkout = self.checkout.rename(self.folder / "moved")
        self.write_edition("third")
        self.assertTrue(self.execute(self.checkout / "scripts/djinnc", status=5).stdout.startswith("third"))

    def test_twice_at_once_builds_once(self):
        processes = [self.start(self.script) for _ in range(3)]
        self.assertEqual([process.wait() for process in processes], [5, 5, 5])
        self.assertEqual(len(self.calls("cmake -S")), 1)

    def test_it_recovers_from_an_interruption(self):
        for number in [signal.SIGTERM, signal.SIGKILL]:
            with self.subTest(number.name):
                self.write_edition(number.name)
                self.stand_in("cmake", f'echo damaged >"$4/CMakeCache.txt"; {self.hang()}')
                process = self.start(self.script)
                child = self.hanging_process()
                os.killpg(process.pid, number)
                self.assertEqual(process.wait(), -number)
                wait_until(lambda: not is_running(child), "the build has ended")
                self.spy_on("cmake")
                self.assertTrue(self.execute(self.script, status=5).stdout.startswith(number.name))

    def test_a_read_only_checkout_is_built_in_the_home_folder(self):
        self.become_user_with_read_only_checkout()
        self.execute(self.script, status=5)
        self.assertFalse((self.checkout / "build").exists())
        self.assertEqual(len(list(self.home.glob(".local/share/djinn/build-*/release/djinnc"))), 1)
        self.assertEqual(self.execute(self.script, status=5).stderr, "")
        self.environment["HOME"] = str(self.checkout)
        self.assertIn("Set DJINN_TOOLS", self.execute(self.script, status=3).stderr)

    def lack_libraries(self, user_id):
        """libevent and nettle are missing until the file `installed` exists."""
        self.installed = quoted(self.home / "installed")
        self.stand_in("id", f"echo {user_id}")
        self.stand_in("pkg-config", f'case $2 in libevent | nettle) [ -e {self.installed} ];; esac')

    def test_without_rights_it_says_what_to_install(self):
        self.lack_libraries(user_id=1000)
        result = self.execute(self.script, status=3)
        self.assertIn("\n  sudo apt-get install libevent-dev nettle-dev\n", result.stderr)
        self.assertEqual(result.stdout, "")
        self.assertEqual(self.calls("apt-get") + self.calls("sudo"), ["sudo -n true"])

    def test_with_sudo_it_installs_what_is_missing(self):
        self.lack_libraries(user_id=1000)
        self.stand_in("sudo", 'shift; exec "$@"')
        self.stand_in("apt-get", f'cat; echo noise; [ $1 = update ] || touch {self.installed}')
        self.assertEqual(self.execute(self.script, input="!", status=5).stdout, f"first {self.home}!")
        self.assertRegex(self.calls("apt-get install")[0], r"^sudo -n .* -y .*=600 libevent-dev nettle-dev$")

    def test_root_finishes_an_interrupted_installation(self):
        self.lack_libraries(user_id=0)
        self.stand_in("apt-get", "echo 'E: dpkg was interrupted'; exit 100")
        self.assertIn("E: dpkg was interrupted", self.execute(self.script, status=3).stderr)
        self.stand_in("dpkg", f"touch {self.installed}")
        self.stand_in("apt-get", f"[ -e {self.installed} ]")
        self.execute(self.script, status=5)
        self.assertEqual(self.calls("sudo"), [])


class Dafny(Setup):
    def setUp(self):
        super().setUp()
        self.tools = self.home / ".local/share/djinn"

    def pretend_dotnet(self, download="true", sdks="10.0.100 [/sdk]"):
        """It can fetch Dafny, after `download`, but not the precompiler."""
        self.stand_in("dotnet", f"""case $1 in
            --list-sdks) echo '{sdks}';;
            --list-runtimes) echo 'Microsoft.NETCore.App 10.0.0 [/runtime]';;
            tool) {download}; folder=tool/.store/dafny/1/dafny/1/tools/net8.0/any; mkdir -p $folder
                  touch $folder/Dafny.dll $folder/Dafny.runtimeconfig.json;;
            */csc.dll) touch dafny/DjinnPlugin.dll dafny/DjinnExport.dll;;
            restore) exit 1;;
            esac""")

    def installed(self):
        return [path.name.rpartition("-")[0] for path in self.tools.iterdir()]

    def test_it_works_without_the_precompiler_and_mends_itself(self):
        self.pretend_dotnet()
        result = self.execute(support.DJINNC, "tools", status=0)
        self.assertIn("could not be precompiled", result.stderr)
        self.assertIn("tool install dafny --version 4.11.0", self.calls("tool install")[0])
        self.assertEqual(self.execute(support.DJINNC, "tools", status=0).stderr, "")
        [plugin] = self.tools.glob("*/DjinnPlugin.dll")
        plugin.unlink()
        self.execute(support.DJINNC, "tools", status=0)
        self.assertTrue(plugin.exists())

    def test_a_failure_is_explained_and_leaves_nothing(self):
        for options, message in [({"download": "echo no route; exit 1"}, "no route"),
                                 ({"sdks": ""}, "The .NET SDK, version 8 or later")]:
            self.pretend_dotnet(**options)
            self.assertIn(message, self.execute(support.DJINNC, "tools", status=3).stderr)
            self.assertEqual(self.installed(), [])

    def test_twice_at_once_installs_once(self):
        self.pretend_dotnet(download="sleep 1")
        processes = [self.start(support.DJINNC, "tools") for _ in range(3)]
        self.assertEqual([process.wait() for process in processes], [0, 0, 0])
        self.assertEqual((len(self.calls("tool install")), self.installed()), (1, ["dafny-4.11.0"]))

    def test_it_recovers_from_an_interruption(self):
        self.pretend_dotnet(download=self.hang())
        for number in [signal.SIGINT, signal.SIGKILL]:
            process = self.start(support.DJINNC, "tools")
            child = self.hanging_process()
            process.send_signal(number)
            self.assertEqual(process.wait(), -number)
            wait_until(lambda: not is_running(child), "the download has ended")
        self.pretend_dotnet()
        self.execute(support.DJINNC, "tools", status=0)
        self.assertEqual(self.installed(), ["dafny-4.11.0"])


class ForReal(Setup):
    time_limit = 1200

    def test_an_ordinary_user_goes_from_a_read_only_checkout_to_hello_and_to_packages(self):
        for name in [*SOURCE_FOLDERS, "scripts"]:
            shutil.copytree(support.ROOT / name, self.checkout / name)
        for name in ["CMakeLists.txt", "LICENSE", "README.md"]:
            shutil.copy(support.ROOT / name, self.checkout)
        hello = self.write(self.checkout / "hello.djinn", 'proc main():\n  do println("Hello, world!")\n')
        self.become_user_with_read_only_checkout()
        command = [self.checkout / "scripts/djinnc", "run", hello]
        first = self.execute(*command, status=0)
        self.assertEqual(first.stdout, "Hello, world!\n")
        self.assertNotIn("could not be precompiled", first.stderr)
        again = self.execute(*command, status=0)
        self.assertEqual((again.stdout, again.stderr), (first.stdout, ""))

        prefixes = self.install_in_each_way()
        self.checkout.chmod(0o755)
        shutil.rmtree(self.checkout)
        for prefix in prefixes:
            ran = self.execute(
                prefix / "bin/djinnc", "run", prefix / "share/doc/djinnc/examples/hello.djinn", status=0
            )
            self.assertEqual(ran.stdout, "Hello, world!\n")
            self.assertTrue((prefix / "share/man/man1/djinnc.1").exists())
        self.build_someone_elses_project(prefixes[0])

    def install_in_each_way(self):
        """Gives the prefixes, and removes the build folder."""
        [build] = self.home.glob(".local/share/djinn/build-*/release")
        self.execute("cmake", "--install", build, "--prefix", "first place", status=0)
        (self.home / "first place").rename(self.home / "moved")
        self.execute("cpack", "--config", build / "CPackConfig.cmake", "-B", self.home / "packages", status=0)
        [package], [tarball] = (self.home.glob(f"packages/djinnc*.{kind}") for kind in ["deb", "tar.gz"])
        self.execute("dpkg-deb", "--extract", package, "root", status=0)
        self.execute("tar", "xf", tarball, status=0)
        shutil.rmtree(build)
        return [self.home / "moved", self.home / "root/usr", self.home / tarball.name.removesuffix(".tar.gz")]

    def build_someone_elses_project(self, prefix):
        self.write("theirs/CMakeLists.txt", THEIR_PROJECT)
        self.write("theirs/answer.c", "int answer(void) { return 42; }\n")
        self.write("theirs/app.djinn", 'include "part.djinn"\nextern func answer() -> r: i32\n'
                                       "proc main():\n  do println(show(answer() / PART))\n")
        self.execute(
            "cmake",
            "-S",
            self.folder / "theirs",
            "-B",
            "b",
            "-GNinja",
            f"-DCMAKE_PREFIX_PATH={prefix}",
            status=0,
        )
        for part, status, expected in [(2, 0, "21\n"), (0, 1, "app.djinn:4:")]:
            self.write("theirs/part.djinn", f"const PART := {part}\n")
            self.assertIn(expected, self.execute("cmake", "--build", "b", "-t", "try", status=status).stdout)
