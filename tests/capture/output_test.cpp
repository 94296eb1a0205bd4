#include "capture/output_file.h"
#include "capture/reading.h"
#include "capture/writer.h"

namespace t10pi::test {

using capture::OutputFile;
using Names = std::vector<std::string>;

TEST_CASE("an output file appears when it is committed, and not otherwise") {
  const Scratch folder;
  folder.save("old", ascii("before"));
  const std::string name = GENERATE("old", "new");
  {
    OutputFile abandoned(folder.path(name), {});
    CHECK(folder.names() == Names{"old"});
    abandoned.write(Buffer(100'000, 'x'));
  }
  CHECK(folder.names() == Names{"old"});
  CHECK(folder.load("old") == ascii("before"));

  OutputFile file(folder.path(name), {});
  file.write("after");
  CHECK_FALSE(file.commit());
  CHECK(folder.load(name) == ascii("after"));
}

TEST_CASE("replacing a file keeps its permissions and the links to it") {
  const Scratch folder;
  folder.shell("touch real && chmod 604 real && ln -s real link");
  OutputFile file(folder.path("link"), {});
  file.write("text");
  CHECK_FALSE(file.commit());
  CHECK(folder.shell("readlink link; stat -c %a real; cat real") == "real\n604\ntext");
}

TEST_CASE("an input is never overwritten, under any name") {
  const Scratch folder;
  folder.shell("printf capture > input && ln -s input soft && ln input hard");
  const std::string path = folder.path(GENERATE("input", "./input", "soft", "hard"));
  OutputFile file(path, {folder.path("other"), folder.path(GENERATE("input", "soft"))});
  file.write("report");
  CHECK(file.commit() == "cannot write " + path + ": it is also an input");
  CHECK(folder.shell("cat input hard") == "capturecapture");
}

TEST_CASE("a path that cannot be written is refused before any work is done") {
  const Scratch folder;
  CHECK(OutputFile(folder.path("."), {}).error() ==
        "cannot write " + folder.path(".") + ": it is a directory");
  CHECK(OutputFile(folder.path("no/such"), {}).error() ==
        "cannot write " + folder.path("no/such") + ": No such file or directory");
  CHECK(OutputFile("", {}).error());
}

TEST_CASE("devices and pipes are written in place") {
  const auto write_to = [](const std::string& path, View bytes) {
    OutputFile file(path, {"/dev/null"});
    file.write(bytes);
    return file.commit().value_or("written");
  };
  const Packets packets = some_packets(3);
  CHECK(write_to("/dev/null", pcap_bytes(packets)) == "written");
  CHECK(write_to("/dev/full", ascii("x")) == "cannot write /dev/full: No space left on device");

  Pipe pipe;
  CHECK(write_to(pipe.path(), pcap_bytes(packets)) == "written");
  pipe.close();
  Reading(pipe.path()).check_is(packets);
}

TEST_CASE("written captures read back the same, with one link type or several") {
  Packets packets = some_packets(9);
  packets[2].snapped = 5;
  packets[4].link = GENERATE(link::ethernet, link::fc2);
  std::vector<Frame> frames;
  for (const Packet& packet : packets) {
    const auto wire_length = static_cast<std::uint32_t>(packet.bytes.size() + packet.snapped);
    frames.push_back({0, packet.time, static_cast<LinkType>(packet.link), packet.bytes, wire_length});
  }
  const Scratch folder;
  OutputFile file(folder.path("a"), {});
  capture::write_capture(file, frames);
  REQUIRE_FALSE(file.commit());
  Reading(folder.path("a")).check_is(packets);
  if (!folder.has("capinfos")) return;
  CHECK(folder.shell("capinfos -Trtc a") ==
        (packets[4].link == link::fc2 ? "a\tpcapng\t9\n" : "a\tnsecpcap\t9\n"));
}

}  // namespace t10pi::test
