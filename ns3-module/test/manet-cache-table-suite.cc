// SPDX-License-Identifier: GPL-2.0-only

#include "../engine/sorted-table.h"

#include "ns3/test.h"

#include <map>
#include <random>

namespace ns3::manetcache::test
{

/// The engine's routing tables against std::map, under the same random changes.
class SortedTableTest : public TestCase
{
  public:
    SortedTableTest()
        : TestCase("a sorted table behaves as std::map")
    {
    }

  private:
    /// What a caller sees of changes, look-ups, copies, and scans that change the table.
    template <typename Table>
    static std::vector<int> Observe(uint32_t seed)
    {
        std::mt19937 random(seed);
        const auto draw = [&] { return static_cast<int>(random() % 80); };
        Table table;
        std::vector<int> seen;
        for (int step = 0; step < 300; ++step)
        {
            const auto [entry, isNew] = table.insert(std::make_pair(draw(), step));
            seen.insert(seen.end(), {entry->first, entry->second, isNew});
            seen.push_back(static_cast<int>(table.erase(draw())));
            const auto found = table.find(draw());
            seen.push_back(found == table.end() ? -1 : found->second++);
            for (auto at = table.begin(); step % 25 == 0 && at != table.end();)
            {
                const int other = draw();
                if (other != at->first)
                {
                    table.erase(other);
                    table.insert(std::make_pair(draw(), -step));
                }
                seen.push_back(at->first);
                const auto current = at++;
                if (other % 4 == 0)
                {
                    seen.push_back(table.erase(current) == at);
                }
            }
        }
        const Table copy = table;
        table.clear();
        for (const auto& [key, value] : copy)
        {
            seen.insert(seen.end(), {key, value});
        }
        seen.insert(seen.end(), {static_cast<int>(copy.size()), table.empty()});
        return seen;
    }

    void DoRun() override
    {
        for (uint32_t seed = 1; seed <= 100; ++seed)
        {
            const bool same =
                Observe<SortedTable<int, int>>(seed) == Observe<std::map<int, int>>(seed);
            NS_TEST_ASSERT_MSG_EQ(same, true, "seed " << seed);
        }
    }
};

class TableSuite : public TestSuite
{
  public:
    TableSuite()
        : TestSuite("manet-cache-table")
    {
        AddTestCase(new SortedTableTest);
    }
};

static TableSuite g_tableSuite;

} // namespace ns3::manetcache::test
