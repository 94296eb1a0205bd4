#include "tree.h"

#include <array>
#include <deque>
#include <vector>

namespace t10pi::plugin {
namespace {

static_assert(static_cast<int>(Check::bad) == PROTO_CHECKSUM_E_BAD &&
              static_cast<int>(Check::good) == PROTO_CHECKSUM_E_GOOD &&
              static_cast<int>(Check::unverified) == PROTO_CHECKSUM_E_UNVERIFIED);

constexpr std::array expert_severities{PI_NOTE, PI_WARN, PI_ERROR};  // By events::Severity.
constexpr std::array expert_groups{PI_CHECKSUM, PI_PROTOCOL, PI_SEQUENCE,
                                   PI_UNDECODED};  // By AlertInfo::Group.

struct FieldIds {
  int field = -1;
  int subtree = -1;
};

// Wireshark keeps pointers into all of this.
struct Registry {
  int protocol = -1;
  int protocol_subtree = -1;
  int heading_subtree = -1;
  int failing_subtree = -1;
  std::vector<FieldIds> ids;  // By Key.
  // By Alert. An expert item has one severity, so each name is registered once for each.
  std::vector<std::array<expert_field, expert_severities.size()>> experts;
  std::deque<std::string> names;
  std::vector<hf_register_info> field_table;
  std::vector<ei_register_info> expert_table;

  const char* full_name(const std::string& name) { return names.emplace_back("t10pi." + name).c_str(); }
};

Registry registry;

struct Display {
  ftenum type;
  int base = BASE_NONE;
  const void* strings = nullptr;
};

Display display_of(KeyType type) {
  switch (type) {
    case KeyType::flag: return {FT_BOOLEAN};
    case KeyType::decimal: return {FT_UINT64, BASE_DEC};
    case KeyType::hex8: return {FT_UINT8, BASE_HEX};
    case KeyType::hex16: return {FT_UINT16, BASE_HEX};
    case KeyType::hex32: return {FT_UINT32, BASE_HEX};
    case KeyType::hex64: return {FT_UINT64, BASE_HEX};
    case KeyType::check: return {FT_UINT8, BASE_NONE, proto_checksum_vals};
    case KeyType::text: return {FT_STRING};
    case KeyType::bytes: return {FT_BYTES};
    case KeyType::frame: return {FT_FRAMENUM};
    case KeyType::request: return {FT_FRAMENUM, BASE_NONE, FRAMENUM_TYPE(FT_FRAMENUM_REQUEST)};
    case KeyType::response: return {FT_FRAMENUM, BASE_NONE, FRAMENUM_TYPE(FT_FRAMENUM_RESPONSE)};
  }
  return {FT_NONE};
}

void register_fields() {
  std::vector<int*> subtrees{&registry.protocol_subtree, &registry.heading_subtree,
                             &registry.failing_subtree};
  registry.ids.resize(all_keys().size());
  for (const KeyInfo& key : all_keys()) {
    FieldIds& ids = registry.ids.at(static_cast<std::size_t>(key.key));
    const Display display = display_of(key.type);
    registry.field_table.push_back({&ids.field,
                                    {key.title.c_str(), registry.full_name(key.name), display.type,
                                     display.base, display.strings, 0, nullptr, HFILL}});
    subtrees.push_back(&ids.subtree);
  }
  proto_register_field_array(registry.protocol, registry.field_table.data(),
                             static_cast<int>(registry.field_table.size()));
  proto_register_subtree_array(subtrees.data(), static_cast<int>(subtrees.size()));
}

void register_experts() {
  registry.experts.reserve(all_alerts().size());
  for (const AlertInfo& alert : all_alerts()) {
    auto& fields = registry.experts.emplace_back();
    const char* name = registry.full_name(alert.name);
    const int group = expert_groups.at(static_cast<std::size_t>(alert.group));
    for (std::size_t severity = 0; severity < fields.size(); ++severity) {
      fields[severity] = EI_INIT;
      registry.expert_table.push_back(
          {&fields[severity], {name, group, expert_severities[severity], alert.title.c_str(), EXPFILL}});
    }
  }
  expert_register_field_array(expert_register_protocol(registry.protocol), registry.expert_table.data(),
                              static_cast<int>(registry.expert_table.size()));
}

// Nothing from here on holds an object with a destructor.

struct Written {
  proto_item* item;
  proto_tree* children;
};

proto_item* add_field(proto_tree* tree, const Item& item, tvbuff_t* tvb, int offset, int length) {
  const auto key = static_cast<std::size_t>(item.key);
  const int field = registry.ids[key].field;
  switch (all_keys()[key].type) {
    case KeyType::flag: return proto_tree_add_boolean(tree, field, tvb, offset, length, 1);
    case KeyType::decimal:
    case KeyType::hex64: return proto_tree_add_uint64(tree, field, tvb, offset, length, item.number);
    case KeyType::text: return proto_tree_add_string(tree, field, tvb, offset, length, item.text.c_str());
    case KeyType::bytes:
      return proto_tree_add_bytes_with_length(tree, field, tvb, offset, length,
                                              reinterpret_cast<const guint8*>(item.text.data()),
                                              static_cast<int>(item.text.size()));
    default: return proto_tree_add_uint(tree, field, tvb, offset, length, static_cast<guint32>(item.number));
  }
}

Written add_item(const Written& parent, const Item& item, tvbuff_t* tvb, packet_info* pinfo) {
  const auto offset = static_cast<int>(item.highlight.offset);
  const auto length = static_cast<int>(item.highlight.length);
  Written written{};
  if (item.kind == Item::Kind::alert) {
    auto& fields = registry.experts[static_cast<std::size_t>(item.alert)];
    expert_add_info_format(pinfo, parent.item, &fields[static_cast<std::size_t>(item.severity)], "%s",
                           item.text.c_str());
  } else if (item.kind == Item::Kind::field) {
    written.item = add_field(parent.children, item, tvb, offset, length);
    written.children =
        proto_item_add_subtree(written.item, registry.ids[static_cast<std::size_t>(item.key)].subtree);
    if (!item.label.empty()) proto_item_set_text(written.item, "%s", item.label.c_str());
    if (!item.remark.empty()) proto_item_append_text(written.item, "%s", item.remark.c_str());
    if (item.generated) proto_item_set_generated(written.item);
  } else {
    const int subtree =
        item.kind == Item::Kind::heading ? registry.heading_subtree : registry.failing_subtree;
    written.children = proto_tree_add_subtree(parent.children, tvb, offset, length, subtree, &written.item,
                                              item.label.c_str());
  }
  return written;
}

tvbuff_t* add_source(const std::string& bytes, tvbuff_t* frame, packet_info* pinfo) {
  const auto* copy = static_cast<const guint8*>(wmem_memdup(pinfo->pool, bytes.data(), bytes.size()));
  tvbuff_t* tvb =
      tvb_new_child_real_data(frame, copy, static_cast<guint>(bytes.size()), static_cast<int>(bytes.size()));
  add_new_data_source(pinfo, tvb, "Reassembled PI");
  return tvb;
}

template <typename T>
T* frame_array(packet_info* pinfo, std::size_t count) {
  // NOLINTNEXTLINE(bugprone-sizeof-expression): an array of pointers is meant where T is one.
  return static_cast<T*>(wmem_alloc(pinfo->pool, count * sizeof(T)));
}

}  // namespace

int register_protocol() {
  registry.protocol = proto_register_protocol("T10 Protection Information", "T10 PI", "t10pi");
  register_fields();
  register_experts();
  return registry.protocol;
}

Detail wanted_detail(proto_tree* tree) {
  if (!proto_field_is_referenced(tree, registry.protocol)) return Detail::alerts;
  if (PTREE_DATA(tree)->visible) return Detail::labels;
  for (auto key = static_cast<std::size_t>(Key::lba); key <= static_cast<std::size_t>(Key::continues_in);
       ++key) {
    if (proto_field_is_referenced(tree, registry.ids[key].field)) return Detail::intervals;
  }
  return Detail::commands;
}

void write_outline(const Outline& outline, tvbuff_t* tvb, packet_info* pinfo, proto_tree* tree) {
  auto* sources = frame_array<tvbuff_t*>(pinfo, outline.sources.size() + 1);
  sources[0] = tvb;
  for (std::size_t index = 0; index < outline.sources.size(); ++index) {
    sources[index + 1] = add_source(outline.sources[index], tvb, pinfo);
  }

  auto* written = frame_array<Written>(pinfo, outline.items.size() + 1);
  written[0].item = proto_tree_add_item(tree, registry.protocol, tvb, 0, 0, ENC_NA);
  written[0].children = proto_item_add_subtree(written[0].item, registry.protocol_subtree);
  if (!outline.marks.empty()) {
    proto_item_append_text(written[0].item, ": %s", outline.marks.c_str());
    // In front, because the window cuts most Info texts short.
    col_prepend_fence_fstr(pinfo->cinfo, COL_INFO, "[PI: %s] ", outline.marks.c_str());
  }
  for (std::size_t index = 0; index < outline.items.size(); ++index) {
    const Item& item = outline.items[index];
    written[index + 1] = add_item(written[item.parent], item, sources[item.highlight.source], pinfo);
  }
}

}  // namespace t10pi::plugin
