#include "plugin/sandbox.h"
#include "plugin/scenes.h"
#include "support/catch.h"

namespace t10pi::test {
namespace {

// The plugin's own folder of the build tree, so that the tree's install manifest is left alone.
const std::string install = shell_quoted(T10PI_CMAKE) + " --install " + shell_quoted(T10PI_PLUGIN_BUILD);

}  // namespace

TEST_CASE("the prefix ~/.local installs the plugin for one user") {
  const Sandbox sandbox(flipped_read());
  REQUIRE(sandbox.run("rm -r plugins/* && " + install + " --component plugin --prefix $PWD/.local").status ==
          0);
  CHECK(sandbox.matching("t10pi.error").size() == 1);
  CHECK(sandbox.run("test -f .local/share/t10pi/t10pi.colorfilters").status == 0);
}

TEST_CASE("the system's prefixes install the plugin where Wireshark looks") {
  const std::string prefix = GENERATE("/usr/local", "/usr");
  CAPTURE(prefix);
  const Sandbox sandbox;
  const Ran folders = sandbox.run_unprivileged(
      "env -u WIRESHARK_PLUGIN_DIR tshark -G folders | sed -n 's/^Global Plugins:[[:space:]]*//p'");
  const std::string folder = lines_of(folders.out).at(0);
  REQUIRE(sandbox.run("DESTDIR=$PWD/stage " + install + " --prefix " + prefix).status == 0);
  CHECK(lines_of(sandbox.run("cd stage && find . -name t10pi.so").out) ==
        std::vector<std::string>{"." + folder + "/epan/t10pi.so"});
  CHECK(sandbox.run("test -f stage" + prefix + "/share/t10pi/t10pi.colorfilters").status == 0);
}

}  // namespace t10pi::test
