#include "cli/subcommands.h"

namespace t10pi::cli {

Program program() {
  return {
      .summary = "Verify T10 protection information in captures of iSCSI, FCoE and FCIP.",
      .subcommands =
          {
              check_subcommand(),
              commands_subcommand(),
              show_subcommand(),
              extract_subcommand(),
          },
      .epilogue = R"(Examples:
  t10pi check field.pcap                               what is wrong, where, and why
  t10pi field.pcap                                     the same
  tcpdump -i eth0 -U -w - port 3260 | t10pi check -    live traffic; Ctrl-C prints the report
  t10pi commands --failed field.pcap                   the commands that went wrong
  t10pi show field.pcap --command 17                   one of them, down to its bytes
  t10pi extract field.pcap --command 17 -o small.pcap  a small capture for the vendor

't10pi COMMAND --help' lists a command's options; 'man t10pi' has the rest.)",
  };
}

}  // namespace t10pi::cli
