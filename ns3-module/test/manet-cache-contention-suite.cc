// SPDX-License-Identifier: GPL-2.0-only

// The probe on the MAC, and what CCCA makes of it, beside traffic that is not the module's.

#include "manet-cache-test-support.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/manet-cache-helper.h"
#include "ns3/manet-cache-radio-helper.h"
#include "ns3/random-variable-stream.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"

#include <algorithm>
#include <deque>

namespace ns3::manetcache::test
{

/// Of 802.11b, in seconds.
constexpr double DIFS = 50e-6;
constexpr double SLOT = 20e-6;
/// The mean of a draw from 0 to CWmin.
constexpr double MEAN_SLOTS = 15.5;
/// A broadcast of 1500 bytes at 2 Mb/s, with its headers and preamble.
constexpr double CROSS_FRAME = 192e-6 + (1500 + 8 + 28) * 8 / 2e6;
constexpr double LENGTH = 40;

/// Radios at these places. The first `members` run the system, and the rest are strangers.
struct Field
{
    Field(const Ptr<ManetCache>& system, const std::vector<Vector>& places, uint32_t members)
    {
        NodeContainer nodes;
        for (const Vector& place : places)
        {
            const auto mobility = CreateObject<ConstantPositionMobilityModel>();
            mobility->SetPosition(place);
            nodes.Create(1);
            nodes.Get(nodes.GetN() - 1)->AggregateObject(mobility);
        }
        devices = ManetCacheRadioHelper(system).Install(nodes);
        ManetCacheRadioHelper::AssignStreams(devices, 100);
        NetDeviceContainer own;
        for (uint32_t node = 0; node < members; ++node)
        {
            own.Add(devices.Get(node));
        }
        applications = ManetCacheHelper(system).Install(own);
    }

    static void Send(Ptr<NetDevice> device, Address to, uint32_t bytes)
    {
        const uint16_t otherExperiment = 0x88B6;
        device->Send(Create<Packet>(bytes), to, otherExperiment);
    }

    /// Poisson broadcasts that take this share of the air.
    void Jam(uint32_t node, double share) const
    {
        const auto gaps = CreateObject<ExponentialRandomVariable>();
        gaps->SetStream(node);
        const Ptr<NetDevice> device = devices.Get(node);
        double at = 0;
        while (share > 0 && (at += gaps->GetValue(CROSS_FRAME / share, 0)) < LENGTH)
        {
            Simulator::Schedule(Seconds(at), &Send, device, device->GetBroadcast(), 1500);
        }
    }

    static void Run()
    {
        Simulator::Stop(Seconds(LENGTH + 1));
        Simulator::Run();
    }

    NetDeviceContainer devices;
    ApplicationContainer applications;
};

class ProbeTest : public Case
{
  public:
    ProbeTest()
        : Case("the probe reads DIFS when idle, rises with cross traffic, and agrees with the PHY")
    {
    }

  private:
    struct Reading
    {
        double measured;
        double eq4;
        double busy;
        double slots;
        double byPhy;
    };

    void DoRun() override
    {
        const Reading idle = Measure(0, 1, false);
        NS_TEST_EXPECT_MSG_EQ_TOL(idle.measured, DIFS, 1e-6, "an idle channel");
        NS_TEST_EXPECT_MSG_EQ_TOL(idle.eq4, DIFS, 1e-6, "an idle channel, by Eq. 4");
        const Reading pairs = Measure(0, 2, true);
        NS_TEST_EXPECT_MSG_EQ_TOL(pairs.measured,
                                  DIFS + MEAN_SLOTS * SLOT / 2,
                                  SLOT,
                                  "every second frame backs off, from the end of the ACK");
        double lighter = idle.measured;
        for (const double share : {0.2, 0.4, 0.7})
        {
            const Reading busy = Measure(share, 1, false);
            NS_TEST_EXPECT_MSG_GT(busy.measured, 1.5 * lighter, "at " << share);
            NS_TEST_EXPECT_MSG_EQ_TOL(busy.measured, busy.byPhy, 1e-9, "at " << share);
            // At the lightest load the node's own frames add 6% to R_b, and sampling errs by 6%.
            NS_TEST_EXPECT_MSG_EQ_TOL(busy.eq4 / busy.byPhy, 1, 0.25, "Eq. 4 at " << share);
            NS_TEST_EXPECT_MSG_EQ_TOL(busy.busy, share, 0.04, "the busy share");
            NS_TEST_EXPECT_MSG_EQ_TOL(busy.slots, MEAN_SLOTS, 2, "at " << share);
            lighter = busy.measured;
        }
        const Reading queued = Measure(0.4, 3, false);
        NS_TEST_EXPECT_MSG_EQ_TOL(queued.measured, queued.byPhy, 1e-9, "queueing is left out");
    }

    /// Node 0 sends a burst of small frames every 37 ms, while two others take `share` of the air.
    Reading Measure(double share, uint32_t burst, bool unicast)
    {
        const auto system = MakeSystem({{{"scheme", "none"},
                                         {"dcca.probe", "true"},
                                         {"workload.nodes", "[]"},
                                         {"duration", std::to_string(LENGTH)}}});
        const Field field(system, {{0, 0, 0}, {50, 0, 0}, {0, 50, 0}}, 1);
        field.Jam(1, share / 2);
        field.Jam(2, share / 2);
        const Ptr<NetDevice> device = field.devices.Get(0);
        const Address to = unicast ? field.devices.Get(1)->GetAddress() : device->GetBroadcast();
        m_queued.clear();
        for (uint32_t frame = 0; frame < 1000 * burst; ++frame)
        {
            const int64_t round = frame / burst;
            m_queued.push_back(MilliSeconds(100 + 37 * round));
            Simulator::Schedule(m_queued.back(), &Field::Send, device, to, 20);
        }
        m_waited = m_lastEnd = Time();
        const Ptr<WifiPhy> phy = DynamicCast<WifiNetDevice>(device)->GetPhy();
        phy->TraceConnectWithoutContext("PhyTxBegin", MakeCallback(&ProbeTest::Began, this));
        phy->TraceConnectWithoutContext("PhyTxEnd", MakeCallback(&ProbeTest::Ended, this));
        Field::Run();
        const Reading reading{system->GetMetric("dcca.contention_delay"),
                              system->GetMetric("dcca.eq4_delay"),
                              system->GetMetric("dcca.busy_share"),
                              system->GetMetric("dcca.backoff_slots"),
                              m_waited.GetSeconds() / (1000 * burst)};
        Reset();
        return reading;
    }

    /// A broadcast is at the head once it is queued and the one before has been sent.
    void Began(Ptr<const Packet> /*frame*/, double /*power*/)
    {
        m_waited += Simulator::Now() - std::max(m_queued.front(), m_lastEnd);
        m_queued.pop_front();
    }

    void Ended(Ptr<const Packet> /*frame*/)
    {
        m_lastEnd = Simulator::Now();
    }

    std::deque<Time> m_queued;
    Time m_lastEnd;
    Time m_waited;
};

//     7               8      strangers, each heard by one candidate alone
// 5 - 3 - 1 - 0 - 2 - 4 - 6  with the server at 0, and clients at the ends
class PassedOverTest : public Case
{
  public:
    PassedOverTest()
        : Case("CCCA passes over the candidate beside heavy cross traffic")
    {
    }

  private:
    void DoRun() override
    {
        const auto expect = [this](const std::string& found, const char* nodes, const char* when) {
            NS_TEST_EXPECT_MSG_EQ(found, nodes, when);
        };
        expect(Chosen(7, 0, "0.002"), "3 4 ", "with no cross traffic");
        expect(Chosen(7, 0.4, "0.002"), "4 ", "with it beside node 3");
        expect(Chosen(8, 0.4, "0.002"), "3 ", "with it beside node 4");
        expect(Chosen(7, 0.4, "1000"), "3 4 ", "without Rule 2");
    }

    /// Which of the two candidates became caches.
    static std::string Chosen(uint32_t jammer, double share, const std::string& theta2)
    {
        const auto system = MakeSystem({{{"scheme", "ccca"},
                                         {"ccca.theta2", theta2},
                                         {"search.method", "routed"},
                                         {"network.routing", "oracle"},
                                         {"content.items", "1"},
                                         {"content.origins", "[0]"},
                                         {"workload.nodes", "[5, 6]"},
                                         {"workload.interval", "0.2"},
                                         {"duration", std::to_string(LENGTH)}}});
        std::vector<Vector> places;
        for (const double x : {0, -200, 200, -400, 400, -600, 600})
        {
            places.emplace_back(x, 0, 0);
        }
        places.insert(places.end(), {{-400, 220, 0}, {400, 220, 0}});
        const Field field(system, places, 7);
        field.Jam(jammer, share);
        const Log log(field.applications);
        Field::Run();
        Reset();
        std::string chosen;
        for (const uint32_t node : {3, 4})
        {
            const auto stores =
                std::count(log.stores.begin(), log.stores.end(), std::pair(node, 0U));
            chosen += stores > 0 ? std::to_string(node) + " " : "";
        }
        return chosen;
    }
};

class ContentionSuite : public TestSuite
{
  public:
    ContentionSuite()
        : TestSuite("manet-cache-contention")
    {
        AddTestCase(new ProbeTest);
        AddTestCase(new PassedOverTest);
    }
};

static ContentionSuite g_contentionSuite;

} // namespace ns3::manetcache::test
