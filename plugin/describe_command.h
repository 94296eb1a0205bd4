#pragma once

#include "history.h"
#include "outline.h"

// Each of these adds to the subtree of one command. `frame` is the one being shown.
namespace t10pi::plugin {

// Starts that subtree.
Node describe_heading(Node root, const events::Command& command, FrameNumber frame);

void describe_start(Node parent, const CommandRecord& record, const events::Unit* unit, FrameNumber frame);
Node describe_fact(Node parent, const scsi::Fact& fact, Highlight highlight);
void describe_unverified(Node parent, const events::UnverifiedRun& run, bool tape, Highlight highlight);
Node describe_end(Node parent, const CommandRecord& record);
Node describe_revision(Node parent, const events::Command& command);
void describe_diagnoses(Node parent, const events::Command& command);
Node describe_command_finding(Node parent, const events::Command& command,
                              const events::CommandFinding& finding);

Node describe_warning(Node root, const Warning& warning);

}  // namespace t10pi::plugin
