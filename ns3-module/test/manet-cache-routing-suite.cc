// SPDX-License-Identifier: GPL-2.0-only

// Routed retrieval under each routing protocol, and HEN's choice of caches.

#include "manet-cache-test-support.h"

#include "ns3/mobility-model.h"

#include <algorithm>
#include <set>

namespace ns3::manetcache::test
{

/// Routes have settled by then.
constexpr double SETTLED = 30;

class RoutingTest : public Case
{
  public:
    RoutingTest(const std::string& routing, const std::string& link)
        : Case(routing + " on " + link),
          m_settings({{"search.method", "routed"},
                      {"network.routing", routing},
                      {"network.routing_interval", "3"},
                      {"network.link", link},
                      {"duration", "40"}})
    {
    }

  private:
    void DoRun() override
    {
        for (const auto check : {&RoutingTest::RelayHit,
                                 &RoutingTest::Broadcast,
                                 &RoutingTest::Overhearing,
                                 &RoutingTest::Partition})
        {
            (this->*check)();
            Reset();
        }
    }

    // 0 - 1 - 2 - 3 - 4, where node 2 has the item that node 4 asks for
    void RelayHit()
    {
        const auto system = MakeSystem({Chain(5), m_settings});
        ManetCacheSimulation simulation(system);
        Log log(simulation.GetApplications());
        RequestAt(SETTLED, simulation.GetApplications(), 2, 0);
        RequestAt(SETTLED + 2, simulation.GetApplications(), 4, 1);
        RequestAt(SETTLED + 4, simulation.GetApplications(), 4, 0);
        simulation.Run((SETTLED + 3.9) / 50);
        log.messages.clear();
        simulation.Run();
        NS_TEST_ASSERT_MSG_EQ(log.hits.size(), 3, "all are solved");
        NS_TEST_EXPECT_MSG_EQ(log.hits[1].hops, 4, "a miss goes all the way");
        NS_TEST_EXPECT_MSG_EQ(log.hits[2].hops, 2, "a relay's hit does not");
        NS_TEST_EXPECT_MSG_EQ(log.Senders(Traffic::QUERY), "4 3", "the query stops at the relay");
        NS_TEST_EXPECT_MSG_EQ(log.Senders(Traffic::DATA), "2 3", "and only the relay answers");
        NS_TEST_EXPECT_MSG_EQ(system->GetMetric("channel_saving"), 0.2, "2 of 2 + 4 + 4 hops");
        const bool oracle = m_settings.at("network.routing") == "oracle";
        NS_TEST_EXPECT_MSG_EQ((system->GetMetric("routing_bytes") == 0), oracle, "routing traffic");
    }

    // 0 - 1 - 2, with queries that may travel one hop
    void Broadcast()
    {
        ManetCacheSimulation simulation(
            MakeSystem({Chain(3),
                        m_settings,
                        {{"scheme", "none"}, {"search.method", "flood"}, {"search.ttl", "1"}}}));
        Log log(simulation.GetApplications());
        RequestAt(SETTLED, simulation.GetApplications(), 1, 0);
        RequestAt(SETTLED + 2, simulation.GetApplications(), 2, 0);
        simulation.Run();
        NS_TEST_EXPECT_MSG_EQ(log.hits.size(), 1, "the neighbour is answered");
        NS_TEST_EXPECT_MSG_EQ((log.failures == Log::Pairs{{2, 0}}), true, "the next node is not");
        NS_TEST_EXPECT_MSG_EQ(log.Senders(Traffic::DATA), "0", "the origin never heard it");
    }

    //     3
    // 0 - 1 - 2, where HEN at node 1 must choose node 3 and not its next hop
    void Overhearing()
    {
        const Settings hen{{"scheme", "hen"},
                           {"hen.interval", "1"},
                           {"mobility.fixed", "[[0, 0], [200, 0], [400, 0], [200, 200]]"}};
        const auto system = MakeSystem({Chain(4), m_settings, hen});
        ManetCacheSimulation simulation(system);
        Log log(simulation.GetApplications());
        RequestAt(SETTLED, simulation.GetApplications(), 2, 0);
        simulation.Run();
        std::sort(log.stores.begin(), log.stores.end());
        NS_TEST_EXPECT_MSG_EQ((log.stores == Log::Pairs{{1, 0}, {2, 0}, {3, 0}}), true, "stores");
        NS_TEST_EXPECT_MSG_EQ(system->GetMetric("hen.chosen"), 1, "chosen");
    }

    // 0 - 1     2 - 3
    void Partition()
    {
        const Settings apart{{"mobility.fixed", "[[0, 0], [200, 0], [900, 0], [1100, 0]]"},
                             {"workload.nodes", "[2, 3]"},
                             {"workload.interval", "1"}};
        const auto system = MakeSystem({Chain(4), m_settings, apart});
        ManetCacheSimulation simulation(system);
        Log log(simulation.GetApplications());
        simulation.Run();
        NS_TEST_EXPECT_MSG_GT(log.requests.size(), 40, "requests were made");
        NS_TEST_EXPECT_MSG_EQ(system->GetMetric("failed"), log.requests.size(), "and all failed");
    }

    Settings m_settings;
};

class ExclusiveChoiceTest : public Case
{
  public:
    ExclusiveChoiceTest()
        : Case("HEN's chosen nodes are pairwise out of range, and none could be added")
    {
    }

  private:
    static constexpr double RANGE = 15;

    void DoRun() override
    {
        for (uint32_t run = 1; run <= 30; ++run)
        {
            RngSeedManager::SetRun(run);
            Check(1 + run % 3);
            Reset();
        }
        NS_TEST_EXPECT_MSG_GT(m_chosen, 100, "too few chosen to show anything");
    }

    void Check(uint32_t interval)
    {
        const auto system = MakeSystem({{{"scheme", "hen"},
                                         {"hen.interval", std::to_string(interval)},
                                         {"search.method", "routed"},
                                         {"network.routing", "oracle"},
                                         {"network.link", "ideal"},
                                         {"network.nodes", "200"},
                                         {"network.width", "100"},
                                         {"network.height", "100"},
                                         {"network.range", "15"},
                                         {"mobility.model", "static"},
                                         {"mobility.fixed", "[[10, 10], [90, 90]]"},
                                         {"content.origins", "[0]"},
                                         {"workload.nodes", "[]"},
                                         {"workload.timeout", "1"},
                                         {"duration", "4"}}});
        ManetCacheSimulation simulation(system);
        Log log(simulation.GetApplications());
        RequestAt(3, simulation.GetApplications(), 1, 0);
        simulation.Run();
        NS_TEST_ASSERT_MSG_EQ(log.hits.size(), 1, "solved");

        const auto near = [&](uint32_t a, uint32_t b) {
            const auto place = [&](uint32_t node) {
                return simulation.GetNodes().Get(node)->GetObject<MobilityModel>();
            };
            return place(a)->GetDistanceFrom(place(b)) <= RANGE;
        };
        // The origin comes first, so a sender's index is its hop.
        const Log::Pairs& senders = log.messages[Traffic::DATA];
        std::set<uint32_t> path{1};
        std::vector<uint32_t> choosers;
        for (uint32_t hop = 0; hop < senders.size(); ++hop)
        {
            path.insert(senders[hop].first);
            if (hop > 0 && hop % interval == 0)
            {
                choosers.push_back(senders[hop].first);
            }
        }
        std::set<uint32_t> chosen;
        for (const auto& store : log.stores)
        {
            if (path.count(store.first) == 0)
            {
                chosen.insert(store.first);
            }
        }
        NS_TEST_EXPECT_MSG_EQ(log.stores.size() - chosen.size(),
                              path.size() - 1,
                              "the path caches");
        m_chosen += chosen.size();

        for (uint32_t node = 0; node < simulation.GetNodes().GetN(); ++node)
        {
            const auto hears = [&](uint32_t other) { return other != node && near(node, other); };
            const bool candidate =
                path.count(node) == 0 && std::any_of(choosers.begin(), choosers.end(), hears);
            const bool excluded = std::any_of(chosen.begin(), chosen.end(), hears);
            NS_TEST_EXPECT_MSG_EQ(chosen.count(node),
                                  (candidate && !excluded ? 1U : 0U),
                                  "node " << node << " in run " << RngSeedManager::GetRun());
        }
    }

    std::size_t m_chosen{0};
};

class RoutingSuite : public TestSuite
{
  public:
    RoutingSuite()
        : TestSuite("manet-cache-routing")
    {
        for (const char* routing : {"aodv", "dsdv", "olsr", "oracle"})
        {
            AddTestCase(new RoutingTest(routing, "wifi"));
            AddTestCase(new RoutingTest(routing, "ideal"));
        }
        AddTestCase(new ExclusiveChoiceTest);
    }
};

static RoutingSuite g_routingSuite;

} // namespace ns3::manetcache::test
