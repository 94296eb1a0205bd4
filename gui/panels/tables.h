#pragma once

#include "compare/comparison.h"
#include "model/capture.h"
#include "panels/table_model.h"

// The columns of each table. A table keeps its capture alive.
namespace t10pi::gui {

Table findings_table(const CapturePointer& capture);
Table commands_table(const CapturePointer& capture);
Table warnings_table(const CapturePointer& capture);
Table differences_table(const std::shared_ptr<const compare::Comparison>& comparison);

}  // namespace t10pi::gui
