// SPDX-License-Identifier: GPL-2.0-only

// On a script's own devices and IP stack: the right result, or a refusal.

#include "../model/link/manet-cache-next-hop.h"
#include "manet-cache-own-stack.h"

#include "ns3/aodv-helper.h"
#include "ns3/aodv-routing-protocol.h"
#include "ns3/boolean.h"
#include "ns3/ipv4-list-routing-helper.h"
#include "ns3/ipv4-list-routing.h"
#include "ns3/ipv4-static-routing.h"
#include "ns3/yans-wifi-helper.h"

#include <iostream>
#include <sstream>

namespace ns3::manetcache::test
{

class StackTest : public Case
{
  public:
    using Check = void (StackTest::*)();

    StackTest(const std::string& name, Check check)
        : Case(name),
          m_check(check)
    {
    }

    void RoutedChunksFit()
    {
        OwnChain chain;
        chain.InstallStaticRoutes();
        const auto system =
            MakeSystem({SCRIPTED, ROUTED, {{"scheme", "lce"}, {"content.item_size", "1500"}}});
        const auto applications = ManetCacheHelper(system).Install(chain.devices);
        Log log(applications);
        RequestAt(1, applications, 4, 0);
        RunUntil(5);
        NS_TEST_ASSERT_MSG_EQ(log.hits.size(), 1, "solved");
        NS_TEST_EXPECT_MSG_EQ(log.hits[0].hops, 4, "hops");
        NS_TEST_EXPECT_MSG_EQ(log.stores.size(), 4, "every relay caches");
        NS_TEST_EXPECT_MSG_EQ(system->GetMetric("data_messages"), 8, "two chunks, four hops");
        NS_TEST_EXPECT_MSG_EQ(system->GetMetric("routing_bytes"), 0, "static routes send nothing");
    }

    void FloodedChunksFit()
    {
        for (const char* search : {"flood", "scout"})
        {
            for (const int mtu : {300, 1500})
            {
                const OwnChain chain(mtu);
                const auto system = MakeSystem(
                    {SCRIPTED, {{"search.method", search}, {"content.item_size", "1500"}}});
                const auto applications = ManetCacheHelper(system).Install(chain.devices);
                Log log(applications);
                RequestAt(1, applications, 4, 0);
                RunUntil(5);
                NS_TEST_ASSERT_MSG_EQ(log.hits.size(), 1, search << " with an MTU of " << mtu);
                NS_TEST_EXPECT_MSG_EQ(log.hits[0].hops, 4, "hops");
                NS_TEST_EXPECT_MSG_EQ(system->GetMetric("link_drops"), 0, "drops");
                Reset();
            }
        }
    }

    void OversizedChunksAreRefused()
    {
        const OwnChain chain;
        const Settings whole{{"content.item_size", "1500"}, {"content.chunks", "1"}};
        ManetCacheHelper(MakeSystem({SCRIPTED, whole})).Install(chain.devices);
        NS_TEST_EXPECT_MSG_EQ(IsRefused("set ContentChunks to 2"), true, "refusal");
    }

    void RefusedFramesAreDrops()
    {
        const OwnChain chain;
        const auto system = MakeSystem({SCRIPTED, {{"search.retries", "0"}}});
        const auto applications = ManetCacheHelper(system).Install(chain.devices);
        RunUntil(1);
        chain.devices.Get(0)->SetMtu(100);
        RequestAt(1, applications, 1, 0);
        RunUntil(5);
        NS_TEST_EXPECT_MSG_EQ(system->GetMetric("link_drops"), 1, "the answer");
    }

    /// The figures must be those of a chain in which every node runs the application.
    void OtherRelaysCount()
    {
        std::vector<double> whole;
        for (const std::string relays : {"running", "stopped", "late", "without"})
        {
            OwnChain chain;
            chain.InstallStaticRoutes();
            NetDeviceContainer members(chain.devices.Get(0));
            for (uint32_t node = relays == "without" ? 3 : 1; node < OwnChain::LENGTH; ++node)
            {
                members.Add(chain.devices.Get(node));
            }
            const auto system = MakeSystem({SCRIPTED, ROUTED, {{"search.retries", "0"}}});
            const auto applications = ManetCacheHelper(system).Install(members);
            if (relays == "stopped")
            {
                applications.Get(2)->SetStopTime(Seconds(0.5));
            }
            if (relays == "late")
            {
                applications.Get(1)->SetStartTime(Seconds(4));
                applications.Get(3)->SetStartTime(Seconds(4));
            }
            RequestAt(1, applications, applications.GetN() - 1, 0);
            RunUntil(3);
            NS_TEST_EXPECT_MSG_EQ(system->GetMetric("mean_hops"), 4, relays);
            std::vector<double> traffic;
            for (const char* name : {"query_bytes", "data_bytes", "data_messages", "routing_bytes"})
            {
                traffic.push_back(system->GetMetric(name));
            }
            whole = whole.empty() ? traffic : whole;
            NS_TEST_EXPECT_MSG_EQ((traffic == whole), true, relays);
            Reset();
        }
    }

    void AbsentRelaysForwardNothing()
    {
        OwnChain chain;
        chain.InstallStaticRoutes();
        const auto applications =
            ManetCacheHelper(MakeSystem({SCRIPTED, ROUTED})).Install(chain.devices);
        Log log(applications);
        DynamicCast<ManetCacheApplication>(applications.Get(2))->SetPresent(false);
        applications.Get(2)->SetStopTime(Seconds(12));
        RequestAt(1, applications, 4, 0);
        RequestAt(13, applications, 4, 0);
        RunUntil(25);
        NS_TEST_EXPECT_MSG_EQ(log.failures.size(), 2, "whether running or stopped");
    }

    void SharedDevicesAreRefused()
    {
        const OwnChain chain;
        ManetCacheHelper().Install(chain.devices);
        ManetCacheHelper().Install(chain.devices);
        NS_TEST_EXPECT_MSG_EQ(IsRefused("two applications"), true, "refusal");
    }

    void SystemsMayTakeTurns()
    {
        const OwnChain chain;
        ManetCacheHelper(MakeSystem({SCRIPTED})).Install(chain.devices).Stop(Seconds(1));
        auto later = ManetCacheHelper(MakeSystem({SCRIPTED})).Install(chain.devices);
        later.Start(Seconds(2));
        Log log(later);
        RequestAt(3, later, 4, 0);
        RunUntil(5);
        NS_TEST_EXPECT_MSG_EQ(log.hits.size(), 1, "solved");
    }

    void UnfitStacksAreRefused()
    {
        ManetCacheHelper(MakeSystem({ROUTED})).Install(OwnChain().devices);
        NS_TEST_EXPECT_MSG_EQ(IsRefused("need an IPv4 address"), true, "without IPv4");
        Reset();

        OwnChain chain;
        chain.InstallStaticRoutes();
        const auto second = SimpleNetDeviceHelper().Install(chain.nodes);
        Ipv4AddressHelper("10.2.0.0", "255.255.0.0").Assign(second);
        ManetCacheHelper(MakeSystem({ROUTED})).Install(chain.devices);
        ManetCacheHelper(MakeSystem({ROUTED})).Install(second);
        NS_TEST_EXPECT_MSG_EQ(IsRefused("port 7654 is taken"), true, "two routed systems");
        Reset();

        YansWifiPhyHelper phy;
        phy.SetChannel(YansWifiChannelHelper::Default().Create());
        WifiMacHelper mac;
        mac.SetType("ns3::StaWifiMac");
        ManetCacheHelper().Install(WifiHelper().Install(phy, mac, PlacedNodes(2)));
        NS_TEST_EXPECT_MSG_EQ(IsRefused("Use ns3::AdhocWifiMac"), true, "infrastructure mode");
    }

    /// The origin answers over a second link, and so from another address.
    void SendersMayHaveOtherInterfaces()
    {
        OwnChain chain;
        chain.InstallStaticRoutes();
        const auto wire = Ipv4AddressHelper("10.2.0.0", "255.255.0.0")
                              .Assign(SimpleNetDeviceHelper().Install(
                                  NodeContainer(chain.nodes.Get(0), chain.nodes.Get(1))));
        const auto table = Ipv4StaticRoutingHelper().GetStaticRouting(wire.Get(0).first);
        while (table->GetNRoutes() > 0)
        {
            table->RemoveRoute(0);
        }
        table->SetDefaultRoute(wire.GetAddress(1), wire.Get(0).second);
        const auto system = MakeSystem({SCRIPTED, ROUTED});
        RequestAt(1, ManetCacheHelper(system).Install(chain.devices), 4, 0);
        RunUntil(5);
        NS_TEST_EXPECT_MSG_EQ(system->GetMetric("mean_hops"), 4, "hops");
        NS_TEST_EXPECT_MSG_EQ(system->GetMetric("routing_bytes"), 0, "static routes send nothing");
    }

    void FragmentsAreWarnedOf()
    {
        OwnChain chain;
        chain.devices.Get(1)->SetMtu(576);
        chain.InstallStaticRoutes();
        const auto applications = ManetCacheHelper(MakeSystem({SCRIPTED, ROUTED}))
                                      .Install({chain.devices.Get(0), chain.devices.Get(2)});
        RequestAt(1, applications, 1, 0);
        std::ostringstream said;
        std::streambuf* errors = std::cerr.rdbuf(said.rdbuf());
        RunUntil(5);
        std::cerr.rdbuf(errors);
        NS_TEST_EXPECT_MSG_NE(said.str().find("IP split it"), std::string::npos, said.str());
    }

    /// Nodes 0 and 4 are one system. Its messages pass through another, of the three between.
    void SystemsKeepApart()
    {
        OwnChain chain;
        chain.InstallStaticRoutes();
        NetDeviceContainer between(chain.devices.Get(1), chain.devices.Get(2));
        between.Add(chain.devices.Get(3));
        const Settings greedy{{"scheme", "aggressive"}};
        const auto outer = ManetCacheHelper(MakeSystem({SCRIPTED, ROUTED}))
                               .Install({chain.devices.Get(0), chain.devices.Get(4)});
        const auto inner =
            ManetCacheHelper(MakeSystem({SCRIPTED, ROUTED, greedy})).Install(between);
        Log outerLog(outer);
        Log innerLog(inner);
        RequestAt(1, outer, 1, 0);
        RunUntil(5);
        NS_TEST_ASSERT_MSG_EQ(outerLog.hits.size(), 1, "solved");
        NS_TEST_EXPECT_MSG_EQ(outerLog.hits[0].hops, 4, "hops");
        NS_TEST_EXPECT_MSG_EQ(innerLog.stores.size(), 0, "the other system took no notice");
    }

    void ListedProtocolsAreFound()
    {
        OwnChain chain;
        chain.InstallStaticRoutes();
        const Ptr<Ipv4> ipv4 = chain.addresses.Get(2).first;
        const auto table = Ipv4StaticRoutingHelper().GetStaticRouting(ipv4);
        const auto list = [&] { return DynamicCast<Ipv4ListRouting>(ipv4->GetRoutingProtocol()); };
        const uint32_t protocols = list()->GetNRoutingProtocols();
        ManetCacheHelper(MakeSystem({SCRIPTED, ROUTED})).Install(chain.devices);
        RunUntil(1);
        NS_TEST_EXPECT_MSG_EQ(Ipv4StaticRoutingHelper().GetStaticRouting(ipv4), table, "the table");
        NS_TEST_ASSERT_MSG_EQ(bool(list()), true, "still a list");
        NS_TEST_EXPECT_MSG_EQ(list()->GetNRoutingProtocols(), protocols, "of the same length");
        const auto route = PeekRoute(list(), chain.addresses.GetAddress(0));
        NS_TEST_EXPECT_MSG_EQ(route->GetGateway(), chain.addresses.GetAddress(1), "the next hop");
    }

    /// An unused route lasts a few seconds. RouteOutput each half second would keep it for ever.
    void LookingRenewsNoRoute()
    {
        OwnChain chain;
        AodvHelper aodv;
        aodv.Set("EnableHello", BooleanValue(false));
        // Static routing would take every node of the subnet for a neighbour.
        Ipv4ListRoutingHelper list;
        list.Add(aodv, 10);
        list.Add(Ipv4StaticRoutingHelper(), 0);
        chain.InstallIp(&list);
        const auto applications =
            ManetCacheHelper(MakeSystem({SCRIPTED, ROUTED})).Install(chain.devices);
        RequestAt(1, applications, 4, 0);
        RunUntil(5);
        const auto protocol = chain.addresses.Get(4).first->GetRoutingProtocol();
        NS_TEST_EXPECT_MSG_EQ(Ipv4RoutingHelper::GetRouting<aodv::RoutingProtocol>(protocol),
                              chain.nodes.Get(4)->GetObject<aodv::RoutingProtocol>(),
                              "ns-3's helper finds the protocol behind the tap");
        const auto route = [&] { return PeekRoute(protocol, chain.addresses.GetAddress(0)); };
        NS_TEST_ASSERT_MSG_EQ(bool(route()), true, "the route was found");
        NS_TEST_EXPECT_MSG_EQ(route()->GetGateway(), chain.addresses.GetAddress(3), "the next hop");
        for (int halves = 11; halves <= 60; ++halves)
        {
            RunUntil(halves / 2.0);
            route();
        }
        NS_TEST_EXPECT_MSG_EQ(bool(route()), false, "the route has lapsed");
    }

  private:
    void DoRun() override
    {
        (this->*m_check)();
    }

    Check m_check;
};

class StackSuite : public TestSuite
{
  public:
    StackSuite()
        : TestSuite("manet-cache-stack")
    {
        using Test = StackTest;
        AddTestCase(new Test("routed chunks fit the MTU", &Test::RoutedChunksFit));
        AddTestCase(new Test("flooded chunks fit the MTU", &Test::FloodedChunksFit));
        AddTestCase(new Test("chunks over the MTU are refused", &Test::OversizedChunksAreRefused));
        AddTestCase(
            new Test("a frame that a device refuses is a drop", &Test::RefusedFramesAreDrops));
        AddTestCase(new Test("relays without the application count", &Test::OtherRelaysCount));
        AddTestCase(
            new Test("an absent relay forwards nothing", &Test::AbsentRelaysForwardNothing));
        AddTestCase(
            new Test("two systems on a device are refused", &Test::SharedDevicesAreRefused));
        AddTestCase(new Test("two systems on a channel keep apart", &Test::SystemsKeepApart));
        AddTestCase(new Test("two systems may take turns", &Test::SystemsMayTakeTurns));
        AddTestCase(new Test("unfit stacks are refused", &Test::UnfitStacksAreRefused));
        AddTestCase(new Test("a sender has two interfaces", &Test::SendersMayHaveOtherInterfaces));
        AddTestCase(new Test("fragments are warned of", &Test::FragmentsAreWarnedOf));
        AddTestCase(new Test("protocols in a list are found", &Test::ListedProtocolsAreFound));
        AddTestCase(new Test("looking renews no AODV route", &Test::LookingRenewsNoRoute));
    }
};

static StackSuite g_stackSuite;

} // namespace ns3::manetcache::test
