// SPDX-License-Identifier: GPL-2.0-only

// The module beside parts of ns-3 that it does not depend on. This suite is outside the module, so
// that a user's tree need not build those.

#include "../../ns3-module/test/manet-cache-own-stack.h"

#include "ns3/csma-helper.h"
#include "ns3/dsr-helper.h"
#include "ns3/dsr-main-helper.h"
#include "ns3/lr-wpan-helper.h"
#include "ns3/point-to-point-helper.h"

namespace ns3::manetcache::test
{

class OtherModulesTest : public Case
{
  public:
    OtherModulesTest()
        : Case("CSMA works, and LR-WPAN, point-to-point links and DSR are refused")
    {
    }

  private:
    void DoRun() override
    {
        for (const auto check : {&OtherModulesTest::Csma,
                                 &OtherModulesTest::LrWpan,
                                 &OtherModulesTest::PointToPoint,
                                 &OtherModulesTest::Dsr})
        {
            (this->*check)();
            Reset();
        }
    }

    void Csma()
    {
        const auto system = MakeSystem({SCRIPTED, {{"content.item_size", "1500"}}});
        const auto applications =
            ManetCacheHelper(system).Install(CsmaHelper().Install(PlacedNodes(2)));
        RequestAt(1, applications, 1, 0);
        RunUntil(2);
        NS_TEST_EXPECT_MSG_EQ(system->GetMetric("origin_hits"), 1, "solved");
        NS_TEST_EXPECT_MSG_EQ(system->GetMetric("data_messages"), 2, "in two chunks");
    }

    void LrWpan()
    {
        LrWpanHelper radios;
        ManetCacheHelper().Install(radios.Install(PlacedNodes(2)));
        NS_TEST_EXPECT_MSG_EQ(IsRefused("LrWpanNetDevice cannot carry"), true, "refusal");
    }

    void PointToPoint()
    {
        ManetCacheHelper().Install(PointToPointHelper().Install(PlacedNodes(2)));
        NS_TEST_EXPECT_MSG_EQ(IsRefused("PointToPointNetDevice cannot carry"), true, "refusal");
    }

    void Dsr()
    {
        OwnChain chain;
        chain.InstallIp(nullptr);
        DsrHelper dsr;
        DsrMainHelper().Install(dsr, chain.nodes);
        ManetCacheHelper(MakeSystem({SCRIPTED, ROUTED})).Install(chain.devices);
        NS_TEST_EXPECT_MSG_EQ(IsRefused("DSR forwards"), true, "refusal");
    }
};

class OtherModulesSuite : public TestSuite
{
  public:
    OtherModulesSuite()
        : TestSuite("manet-cache-other-modules")
    {
        AddTestCase(new OtherModulesTest);
    }
};

static OtherModulesSuite g_otherModulesSuite;

} // namespace ns3::manetcache::test
