#include "plan/block_plan.h"

#include "plan/tape_plan.h"
#include "support/catch.h"

namespace t10pi::plan {
namespace {

using events::Direction;
using events::UnverifiedReason;
using pi::ProtectionType;

// A write of four blocks at LBA 100, to a unit whose format the capture has shown.
struct Write {
  explicit Write(ProtectionType type) : format{type, 512, 1} { disk.observe({format}); }
  [[nodiscard]] BlockInputs inputs(std::uint64_t length = 4 * 520) const {
    return {command, request, {0, length}, disk, format, control, ato};
  }

  pi::Format format;
  events::Command command;
  block::Request request{
      .operation = block::Operation::write, .lba = {100}, .blocks = 4, .protect = 1, .out = {4, true}};
  units::DiskFormat disk{{}, false};
  scsi::ControlSettings control;
  std::optional<bool> ato;
};

}  // namespace

TEST_CASE("reference tags start at the LBA for type 1, at the command's for type 2, and nowhere for type 3") {
  CHECK(
      plan_buffer(Write(ProtectionType::type1).inputs(), Direction::write, {}).segments.at(0).first_ref_tag ==
      100U);
  CHECK_FALSE(plan_buffer(Write(ProtectionType::type3).inputs(), Direction::write, {}).compares_ref_tags());

  Write type2(ProtectionType::type2);
  type2.request.has_tag_fields = true;
  type2.request.tags = {{7000}, 0x1200, 0xFF00};
  const check::Plan planned = plan_buffer(type2.inputs(), Direction::write, {});
  CHECK(planned.segments.at(0).first_ref_tag == 7000U);
  CHECK(planned.app_tags == check::Plan::AppTags::counted);
  type2.ato = true;
  CHECK(plan_buffer(type2.inputs(), Direction::write, {}).app_tags == check::Plan::AppTags::compared);
}

TEST_CASE("both halves of a COMPARE AND WRITE begin at the LBA, and the first is ignored") {
  Write write(ProtectionType::type1);
  write.request.operation = block::Operation::compare_and_write;
  const check::Plan planned = plan_buffer(write.inputs(), Direction::write, {});
  CHECK(planned.indexes() == Range{0, 8});
  CHECK(planned.segment_of(3).is_ignored);
  CHECK_FALSE(planned.segment_of(4).is_ignored);
  CHECK(planned.segment_of(4).first_ref_tag == 100U);
}

TEST_CASE("an obstacle says why a command cannot be checked") {
  const Write write(ProtectionType::type1);
  CHECK_FALSE(format_obstacle(write.inputs()));
  CHECK_FALSE(length_obstacle(write.inputs()));
  CHECK(length_obstacle(write.inputs(4 * 512)).value().violation.value().kind ==
        events::CommandFindingKind::transfer_length_mismatch);
  CHECK(format_obstacle(write.inputs(std::uint64_t{1} << 31U)).value().reason ==
        UnverifiedReason::limit_reached);
  CHECK(format_obstacle(Write(ProtectionType::none).inputs()).value().reason ==
        UnverifiedReason::not_formatted);
}

TEST_CASE("a tape's protection is as its page says, until a hole puts that in doubt") {
  const scsi::TapeCommand tape{.governed_by = scsi::LbpSwitch::lbp_w, .length = 1028};
  units::TapeSettings settings;
  const auto protection = [&] { return plan_tape({{}, tape, 1028, settings}).protection; };
  CHECK(protection() == Protection::possible);
  settings.show({pi::TapeMethod::crc32c, 2, {true, true, true}}, 5);
  CHECK(protection() == Protection::on);
  settings.doubt();
  CHECK(protection() == Protection::possible);
  settings.show({}, 9);
  CHECK(protection() == Protection::off);
}

}  // namespace t10pi::plan
