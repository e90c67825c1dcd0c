// SPDX-License-Identifier: GPL-2.0-only

// The module against ns-3's own models.

#include "manet-cache-test-support.h"

#include "ns3/config.h"
#include "ns3/flow-monitor-helper.h"
#include "ns3/ipv4.h"
#include "ns3/mobility-model.h"
#include "ns3/ns2-mobility-helper.h"
#include "ns3/udp-echo-helper.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-mac-header.h"

#include <algorithm>
#include <cmath>
#include <fstream>

namespace ns3::manetcache::test
{

/// Without caches, a routed request is an echo: the same hops and bytes should take the same time.
class EchoTest : public Case
{
  public:
    EchoTest(const std::string& routing, uint32_t itemSize)
        : Case("delay and delivery match UdpEcho under " + routing + ", " +
               std::to_string(itemSize) + " bytes"),
          m_settings({{"scheme", "none"},
                      {"search.method", "routed"},
                      {"search.retries", "0"},
                      {"network.routing", routing},
                      {"network.routing_interval", "5"},
                      {"content.item_size", std::to_string(itemSize)},
                      {"duration", "60"}}),
          m_itemSize(itemSize)
    {
    }

  private:
    static constexpr uint32_t EXCHANGES = 200;
    static constexpr double START = 30;
    /// Out of step with HELLOs, which a hidden node would otherwise hit every time.
    static constexpr double GAP = 0.137;
    static constexpr uint32_t HEADERS = 27 + 30; //!< Of a routed query, and of its answer

    void DoRun() override
    {
        const std::vector<Time> ours = Fetch();
        Reset();
        Echo();
        // A route can break for either, when HELLOs collide.
        NS_TEST_ASSERT_MSG_GT(m_echoes.size(), EXCHANGES * 95 / 100, "the chain loses little");
        NS_TEST_ASSERT_MSG_EQ(ours.size(), m_echoes.size(), "delivery");
        NS_TEST_EXPECT_MSG_EQ_TOL(Median(ours) / Median(m_echoes), 1, 0.03, "delay");
    }

    /// Not the mean, which the few waits for a route would decide.
    static double Median(std::vector<Time> delays)
    {
        std::sort(delays.begin(), delays.end());
        return delays[delays.size() / 2].GetSeconds();
    }

    std::vector<Time> Fetch() const
    {
        ManetCacheSimulation simulation(MakeSystem({Chain(4), m_settings}));
        Log log(simulation.GetApplications());
        for (uint32_t index = 0; index < EXCHANGES; ++index)
        {
            RequestAt(START + GAP * index, simulation.GetApplications(), 3, index % 100);
        }
        simulation.Run();
        std::vector<Time> delays;
        delays.reserve(log.hits.size());
        for (const auto& hit : log.hits)
        {
            delays.push_back(hit.delay);
        }
        return delays;
    }

    void Echo()
    {
        ManetCacheSimulation simulation(MakeSystem({Chain(4), m_settings}));
        const NodeContainer& nodes = simulation.GetNodes();
        // Never started, our applications leave the stack as ns-3 made it.
        ApplicationContainer(simulation.GetApplications()).Start(Seconds(1000));
        UdpEchoServerHelper(9).Install(nodes.Get(0));
        UdpEchoClientHelper helper(nodes.Get(0)->GetObject<Ipv4>()->GetAddress(1, 0).GetLocal(), 9);
        helper.SetAttribute("MaxPackets", UintegerValue(EXCHANGES));
        helper.SetAttribute("Interval", TimeValue(Seconds(GAP)));
        // An echo is as long as its request, so each gets the mean of our two sizes.
        helper.SetAttribute("PacketSize", UintegerValue((HEADERS + m_itemSize) / 2));
        const auto client = helper.Install(nodes.Get(3)).Get(0);
        client->SetStartTime(Seconds(START));
        client->TraceConnectWithoutContext("Rx", MakeCallback(&EchoTest::Echoed, this));
        simulation.Run();
    }

    void Echoed(Ptr<const Packet> /*packet*/)
    {
        m_echoes.push_back(Seconds(std::fmod(Simulator::Now().GetSeconds() - START, GAP)));
    }

    Settings m_settings;
    uint32_t m_itemSize;
    std::vector<Time> m_echoes;
};

class FrameCountTest : public Case
{
  public:
    FrameCountTest()
        : Case("message counts match the PHY's traces")
    {
    }

  private:
    void DoRun() override
    {
        const auto system = MakeSystem({{{"scheme", "hybrid-cache"},
                                         {"network.nodes", "20"},
                                         {"network.width", "700"},
                                         {"network.height", "700"},
                                         {"content.item_size", "2000"},
                                         {"duration", "20"}}});
        ManetCacheSimulation simulation(system);
        Config::ConnectWithoutContext("/NodeList/*/DeviceList/*/$ns3::WifiNetDevice/Phy/PhyTxBegin",
                                      MakeCallback(&FrameCountTest::Sent, this));
        simulation.Run();
        NS_TEST_ASSERT_MSG_GT(m_counted["data_messages"], 100, "too quiet to show anything");
        for (const char* metric : {"query_messages", "query_bytes", "data_messages", "data_bytes"})
        {
            NS_TEST_EXPECT_MSG_EQ(system->GetMetric(metric), m_counted[metric], metric);
        }
        const std::string frames = "\"frames\": " + std::to_string(m_frames) + ",";
        NS_TEST_EXPECT_MSG_NE(simulation.GetResult().find(frames), std::string::npos, frames);
    }

    void Sent(Ptr<const Packet> packet, double /*power*/)
    {
        ++m_frames;
        WifiMacHeader header;
        packet->PeekHeader(header);
        if (header.IsData() && !header.IsRetry())
        {
            const std::string kind = header.GetAddr1().IsBroadcast() ? "query" : "data";
            const uint32_t llcAndChecksum = 8 + 4;
            m_counted[kind + "_messages"] += 1;
            m_counted[kind + "_bytes"] += packet->GetSize() - header.GetSize() - llcAndChecksum;
        }
    }

    uint64_t m_frames{0};
    std::map<std::string, double> m_counted;
};

class FlowMonitorTest : public Case
{
  public:
    FlowMonitorTest()
        : Case("FlowMonitor follows packets that relays have rewritten")
    {
    }

  private:
    void DoRun() override
    {
        ManetCacheSimulation simulation(MakeSystem(
            {Chain(4),
             {{"search.method", "routed"}, {"network.routing", "olsr"}, {"duration", "30"}}}));
        FlowMonitorHelper helper;
        const auto monitor = helper.InstallAll();
        RequestAt(25, simulation.GetApplications(), 3, 0);
        simulation.Run();
        NS_TEST_ASSERT_MSG_EQ(monitor->GetFlowStats().size(), 2, "the query and the answer");
        for (const auto& flow : monitor->GetFlowStats())
        {
            NS_TEST_EXPECT_MSG_EQ(flow.second.rxPackets, 1, "delivered");
            NS_TEST_EXPECT_MSG_EQ(flow.second.timesForwarded, 2, "by IP, at both relays");
        }
    }
};

class Ns2TraceTest : public Case
{
  public:
    Ns2TraceTest()
        : Case("positions match Ns2MobilityHelper")
    {
    }

  private:
    void DoRun() override
    {
        constexpr uint32_t NODES = 5;
        const std::string path = CreateTempDirFilename("walk.ns2");
        std::ofstream file(path);
        for (uint32_t node = 0; node < NODES; ++node)
        {
            const std::string name = "$node_(" + std::to_string(node) + ")";
            file << name << " set X_ " << 100 * node << ".0\n" << name << " set Y_ 50.0\n";
            // Slow legs are cut short by the next; fast ones arrive and rest.
            for (uint32_t leg = 0; leg < 8; ++leg)
            {
                const uint32_t mix = (node + 1) * (leg + 3);
                file << "$ns_ at " << 7 * leg + node << ".5 \"" << name << " setdest "
                     << mix * 97 % 500 << ".25 " << mix * 61 % 300 << ".5 " << 1 + mix * 37 % 90
                     << ".0\"\n";
            }
        }
        file.close();

        ManetCacheSimulation simulation(
            MakeSystem({{{"mobility.file", path}, {"workload.nodes", "[]"}, {"duration", "90"}}}));
        NodeContainer reference;
        reference.Create(NODES);
        Ns2MobilityHelper(path).Install(reference.Begin(), reference.End());
        for (int step = 1; step <= 300; ++step)
        {
            simulation.Run(step / 300.0);
            for (uint32_t node = 0; node < NODES; ++node)
            {
                const auto ours = simulation.GetNodes().Get(node)->GetObject<MobilityModel>();
                const double apart =
                    ours->GetDistanceFrom(reference.Get(node)->GetObject<MobilityModel>());
                NS_TEST_ASSERT_MSG_LT(apart, 1e-5, "node " << node << " at " << Simulator::Now());
            }
        }
    }
};

class ReferenceSuite : public TestSuite
{
  public:
    ReferenceSuite()
        : TestSuite("manet-cache-reference")
    {
        for (const char* routing : {"aodv", "dsdv"})
        {
            AddTestCase(new EchoTest(routing, 1));
            AddTestCase(new EchoTest(routing, 1401));
        }
        AddTestCase(new FrameCountTest);
        AddTestCase(new FlowMonitorTest);
        AddTestCase(new Ns2TraceTest);
    }
};

static ReferenceSuite g_referenceSuite;

} // namespace ns3::manetcache::test
