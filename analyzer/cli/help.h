#pragma once

// What follows the list of options in each --help.
namespace t10pi::cli::help {

inline constexpr const char* program = R"(Examples:
  t10pi check field.pcap                               what is wrong, where, and why
  tcpdump -i eth0 -U -w - port 3260 | t10pi check -    live traffic; Ctrl-C prints the report
  t10pi commands --failed field.pcap                   the commands that went wrong
  t10pi show field.pcap --command 17                   one of them, down to its bytes
  t10pi extract field.pcap --command 17 -o small.pcap  a small capture for the vendor

't10pi COMMAND --help' lists a command's options; 'man t10pi' has the rest.)";

inline constexpr const char* check = R"(Examples:
  t10pi check field.pcap
  t10pi check --format json -o report.json --junit report.xml run-*.pcapng.gz
  t10pi check --join part-00.pcap part-01.pcap part-02.pcap
  t10pi check --lun 0 --type 1 --lun 1 --type 3 --block-length 4096 late-start.pcap
  tcpdump -i eth0 -U -w - port 3260 | t10pi check -

Exit status (over several captures the worst wins, in the order 2, 1, 3, 0):
  0  pass: something was verified, and there is no error
  1  fail
  2  wrong usage, an input that cannot be read, or a report that cannot be written
  3  inconclusive: nothing could be verified; the report says why)";

inline constexpr const char* commands = R"(Examples:
  t10pi commands field.pcap | less
  t10pi commands --failed --format json field.pcap)";

inline constexpr const char* show = R"(Examples:
  t10pi show field.pcap --command 17
  t10pi show field.pcap --frame 301)";

inline constexpr const char* extract = R"(Example:
  t10pi extract field.pcap --command 17 -o small.pcap

The new capture holds that command's user data and the names from the login.)";

}  // namespace t10pi::cli::help
