// SPDX-License-Identifier: GPL-2.0-only

// A suite of its own, since ns-3 lets a process set its time resolution only before its first run.

#include "manet-cache-test-support.h"

namespace ns3::manetcache::test
{

class MicrosecondTest : public Case
{
  public:
    MicrosecondTest()
        : Case("a clock of microseconds")
    {
    }

  private:
    void DoRun() override
    {
        Time::SetResolution(Time::US);
        for (const char* link : {"ideal", "wifi"})
        {
            // Requests, timers, snapshots and the failure all fall between two microseconds.
            const auto system = MakeSystem({Chain(5),
                                            {{"network.link", link},
                                             {"scheme", "none"},
                                             {"duration", "20.0000004"},
                                             {"workload.nodes", "[3]"},
                                             {"workload.interval", "1"},
                                             {"churn.failures", "[[4, 1.0000004]]"}}});
            ManetCacheSimulation(system).Run();
            NS_TEST_EXPECT_MSG_GT(system->GetMetric("requests"), 5, link);
            NS_TEST_EXPECT_MSG_EQ(system->GetMetric("success_ratio"), 1, link);
            NS_TEST_EXPECT_MSG_EQ(system->GetMetric("mean_hops"), 3, link);
            Reset();
        }
    }
};

class ResolutionSuite : public TestSuite
{
  public:
    ResolutionSuite()
        : TestSuite("manet-cache-resolution")
    {
        AddTestCase(new MicrosecondTest);
    }
};

static ResolutionSuite g_resolutionSuite;

} // namespace ns3::manetcache::test
