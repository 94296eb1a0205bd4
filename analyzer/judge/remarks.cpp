#include "judge/remarks.h"

#include <fmt/core.h>

namespace t10pi::judge {
namespace {

using units::Remark;
using Topic = Remark::Topic;

}  // namespace

std::vector<Remark> remarks_on_tags(const plan::BlockInputs& in, const check::Results& results,
                                    const units::Remarks& raised) {
  std::vector<Remark> remarks;
  const auto add = [&](Topic topic, bool applies, std::string_view before_lun, std::string_view after_lun) {
    if (applies && !raised.has(topic))
      remarks.push_back({topic, WarningKind::unchecked_tags,
                         fmt::format("{}{} {}", before_lun, in.command.unit_name(), after_lun)});
  };
  add(Topic::unknown_ato, results.app_tags_differing != 0, "Application tags on ",
      "differ from those that the CDB expects, but the capture does not show whether the host owns them "
      "(ATO). Give --ato 1 if it does.");
  add(Topic::unknown_app_tags,
      in.ato == true && in.control.atmpe && !results.plan.app_tag_ranges && !in.request.tags,
      "The capture shows that ",
      "takes application tags from a mode page (ATMPE) that it lacks, so they are not checked.");
  add(Topic::unknown_type, !results.plan.type && results.checked() != 0, "The capture does not tell whether ",
      in.request.always_tagged
          ? "is type 1, 2 or 3, so reference tags are not checked. --type would settle it."
          : "is type 1 or type 3, so only guards are checked. --type would settle it.");
  add(Topic::unknown_storage_tags, plan::hides_storage_tag(in),
      "The capture does not tell the size of the storage tags of ",
      "(Identify, CNS 05h), so they are not checked, and reference tags in their low 16 bits only.");
  return remarks;
}

std::vector<Remark> remarks_on_command(const plan::BlockInputs& in, const Evidence& evidence,
                                       const units::Remarks& raised) {
  std::vector<Remark> remarks;
  const auto type = in.disk.user().type;
  if (type && !in.request.suits(*type) && evidence.reply.succeeded() && !raised.has(Topic::option_conflict)) {
    remarks.push_back(
        {Topic::option_conflict, WarningKind::format_conflict,
         fmt::format(
             "The options make {} type {}, but it accepts {}, which that type refuses. The options win.",
             in.command.unit_name(), static_cast<int>(*type), in.command.name)});
  }
  return remarks;
}

}  // namespace t10pi::judge
