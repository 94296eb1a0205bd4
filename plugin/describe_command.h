#pragma once

#include "history.h"
#include "outline.h"

// Each of these adds to the subtree of one command. `frame` is the one being shown.
namespace t10pi::plugin {

// Starts that subtree.
Node describe_heading(Node root, const audit::Command& command, FrameNumber frame);

void describe_start(Node parent, const CommandRecord& record, const audit::Unit* unit, FrameNumber frame);
Node describe_fact(Node parent, const scsi::Fact& fact, Highlight highlight);
void describe_unverified(Node parent, const audit::UnverifiedRun& run, bool tape, Highlight highlight);
Node describe_end(Node parent, const CommandRecord& record);
void describe_diagnoses(Node parent, const audit::Command& command);
Node describe_command_finding(Node parent, const audit::Command& command,
                              const audit::CommandFinding& finding);

Node describe_warning(Node root, const Warning& warning);

}  // namespace t10pi::plugin
