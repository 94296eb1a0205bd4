#include "cli/subcommands.h"

namespace t10pi::cli {

Program program() {
  return {
      .summary = "Verify T10 protection information in captures, kernel logs and block dumps.",
      .subcommands =
          {
              check_subcommand(),
              log_subcommand(),
              blocks_subcommand(),
              commands_subcommand(),
              show_subcommand(),
              compare_subcommand(),
              extract_subcommand(),
              redact_subcommand(),
          },
      .epilogue = R"(Examples:
  t10pi check field.pcap                               what is wrong, where, and why
  t10pi field.pcap                                     the same
  tcpdump -i eth0 -U -w - port 3260 | t10pi check -    live traffic; Ctrl-C prints the report
  dmesg | t10pi log -                                  the PI errors in a kernel log
  t10pi blocks disk.img --pi-file disk.img.protection  blocks that were dumped with their PI
  t10pi commands --failed field.pcap                   the commands that went wrong
  t10pi show field.pcap --command 17                   one of them, down to its bytes
  t10pi compare host.pcap array.pcap                   what changed between two capture points
  t10pi extract field.pcap --command 17 -o small.pcap  one command as a small capture, with its data
  t10pi redact field.pcap -o clean.pcap                the findings without the user data

't10pi COMMAND --help' lists a command's options; 'man t10pi' has the rest.)",
  };
}

}  // namespace t10pi::cli
