#include "causes/cause.h"

#include <set>

#include "support/catch.h"

namespace t10pi::causes {

TEST_CASE("every cause has its own row and name") {
  std::set<std::string_view> names;
  for (const CauseInfo& row : all_causes()) {
    CHECK(info(row.cause).name == row.name);
    CHECK(names.insert(row.name).second);
  }
}

}  // namespace t10pi::causes
