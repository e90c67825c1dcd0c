// SPDX-License-Identifier: GPL-2.0-only

// Air time and energy, against 802.11b's arithmetic, a packet capture, and ns-3's energy model.

#include "manet-cache-test-support.h"

#include "ns3/basic-energy-source.h"
#include "ns3/double.h"
#include "ns3/pcap-file.h"
#include "ns3/wifi-radio-energy-model-helper.h"
#include "ns3/yans-wifi-helper.h"

#include <array>
#include <cmath>

namespace ns3::energy
{
// Later versions keep the energy module here.
} // namespace ns3::energy

namespace ns3::manetcache::test
{

using namespace energy;

/// Seconds on the air under 802.11b: the long preamble and header, then whole microseconds.
static double
AirTime(double bytes, double rate)
{
    return 192e-6 + std::ceil(8e6 * bytes / rate) * 1e-6;
}

class ArithmeticTest : public Case
{
  public:
    ArithmeticTest()
        : Case("air time on a chain is that of 802.11b's arithmetic")
    {
    }

  private:
    void DoRun() override
    {
        // The MAC's header, LLC and the checksum; and a whole ACK.
        constexpr double FRAMING = 24 + 8 + 4;
        constexpr double ACK = 14;
        const auto system = MakeSystem(
            {Chain(4), {{"scheme", "none"}, {"duration", "5"}, {"network.data_rate", "1e6"}}});
        ManetCacheSimulation simulation(system);
        RequestAt(1, simulation.GetApplications(), 3, 0);
        simulation.Run();

        NS_TEST_ASSERT_MSG_EQ(system->GetMetric("query_messages"), 3, "one query for each hop");
        NS_TEST_ASSERT_MSG_EQ(system->GetMetric("data_messages"), 3, "one answer for each hop");
        const double queries = 3 * AirTime(system->GetMetric("query_bytes") / 3 + FRAMING, 2e6);
        const double data =
            3 * (AirTime(system->GetMetric("data_bytes") / 3 + FRAMING, 1e6) + AirTime(ACK, 1e6));
        NS_TEST_EXPECT_MSG_EQ_TOL(system->GetMetric("query_air_time"), queries, 1e-9, "queries");
        NS_TEST_EXPECT_MSG_EQ_TOL(system->GetMetric("data_air_time"), data, 1e-9, "data and ACKs");
        NS_TEST_EXPECT_MSG_EQ_TOL(system->GetMetric("air_time"), queries + data, 1e-9, "in all");
    }
};

class UnansweredRtsTest : public Case
{
  public:
    UnansweredRtsTest()
        : Case("an RTS that gets no CTS is sent seven times, whoever sets the threshold")
    {
    }

  private:
    void DoRun() override
    {
        Count({{"network.rts_threshold", "0"}});
        Reset();
        Count({{"ns3.defaults", "ns3::WifiRemoteStationManager::RtsCtsThreshold=0"}});
    }

    void Count(const Settings& keys)
    {
        // The requester fails while the origin waits to answer.
        const auto system = MakeSystem({Chain(2),
                                        {{"scheme", "none"},
                                         {"duration", "5"},
                                         {"search.jitter", "0.5"},
                                         {"search.salvage", "false"},
                                         {"churn.failures", "[[1, 1.001]]"}},
                                        keys});
        ManetCacheSimulation simulation(system);
        RequestAt(1, simulation.GetApplications(), 1, 0);
        simulation.Run();

        constexpr double RTS = 20;
        NS_TEST_EXPECT_MSG_EQ_TOL(system->GetMetric("data_air_time"),
                                  7 * AirTime(RTS, 1e6),
                                  1e-9,
                                  "802.11's short retry limit");
    }
};

class CaptureTest : public Case
{
  public:
    CaptureTest()
        : Case("air time under AODV, with collisions and rate control, is the sum over a packet "
               "capture")
    {
    }

  private:
    struct Sum
    {
        double seconds{0};
        uint32_t repeats{0};
    };

    void DoRun() override
    {
        Compare({});
        Compare({{"network.propagation", "two-ray"},
                 {"network.tx_power", "-2"},
                 {"network.fading", "2"},
                 {"network.rate_control", "minstrel"},
                 {"network.rts_threshold", "500"}});
    }

    void Compare(const Settings& keys)
    {
        constexpr uint32_t NODES = 5;
        const auto system = MakeSystem({Chain(NODES),
                                        {{"scheme", "none"},
                                         {"search.method", "routed"},
                                         {"workload.nodes", "all"},
                                         {"workload.interval", "0.05"},
                                         {"workload.timeout", "1"},
                                         {"duration", "3"}},
                                        keys});
        const auto file = [this](uint32_t node) {
            return CreateTempDirFilename("meter-" + std::to_string(node) + ".pcap");
        };
        {
            ManetCacheSimulation simulation(system);
            YansWifiPhyHelper capture;
            capture.SetPcapDataLinkType(WifiPhyHelper::DLT_IEEE802_11_RADIO);
            for (uint32_t node = 0; node < NODES; ++node)
            {
                capture.EnablePcap(file(node), simulation.GetDevices().Get(node), false, true);
            }
            // To the duration, after which the routing protocol's frames no longer count.
            simulation.Run(0.75);
        }
        // It closes the files.
        Reset();

        Sum sum;
        for (uint32_t node = 0; node < NODES; ++node)
        {
            AddSentFrames(file(node), sum);
        }
        NS_TEST_EXPECT_MSG_GT(sum.repeats, 0, "some frames collided");
        NS_TEST_EXPECT_MSG_EQ_TOL(system->GetMetric("air_time"), sum.seconds, 1e-9, "in all");
        for (const std::string kind : {"query", "data", "routing"})
        {
            NS_TEST_EXPECT_MSG_GT(system->GetMetric(kind + "_air_time"),
                                  8 * system->GetMetric(kind + "_bytes") / 11e6,
                                  "the kind " << kind << " has at least its bytes' time");
        }
    }

    /// Each record is a radiotap header and a frame. Only a received one has a signal strength.
    static void AddSentFrames(const std::string& name, Sum& sum)
    {
        constexpr uint8_t HAS_SIGNAL = 1 << 5;
        constexpr uint8_t IS_REPEAT = 1 << 3;
        // After the fixed part, the time and the flags. It counts in 500 kb/s.
        constexpr std::size_t RATE = 8 + 8 + 1;
        PcapFile file;
        file.Open(name, std::ios::in);
        std::array<uint8_t, 4096> bytes{};
        uint32_t ignored = 0;
        uint32_t length = 0;
        while (true)
        {
            uint32_t included = 0;
            uint32_t read = 0;
            file.Read(bytes.data(), bytes.size(), ignored, ignored, included, length, read);
            if (file.Fail())
            {
                return;
            }
            if ((bytes[4] & HAS_SIGNAL) == 0)
            {
                const uint32_t radiotap = bytes[2];
                sum.seconds += AirTime(length - radiotap, bytes[RATE] * 500e3);
                sum.repeats += (bytes[radiotap + 1] & IS_REPEAT) != 0 ? 1 : 0;
            }
        }
    }
};

class EnergyTest : public Case
{
  public:
    EnergyTest()
        : Case("energy is that of ns-3's WifiRadioEnergyModel")
    {
    }

  private:
    void DoRun() override
    {
        Compare({}, {});
        Compare({{"energy.idle_current", "0.1"},
                 {"energy.busy_current", "0.2"},
                 {"energy.rx_current", "0.4"},
                 {"energy.tx_current", "0.9"}},
                {{"IdleCurrentA", 0.1},
                 {"CcaBusyCurrentA", 0.2},
                 {"RxCurrentA", 0.4},
                 {"TxCurrentA", 0.9}});
    }

    void Compare(const Settings& keys, const std::map<std::string, double>& attributes)
    {
        constexpr uint32_t NODES = 4;
        constexpr double SECONDS = 10;
        const auto system =
            MakeSystem({Chain(NODES), {{"scheme", "none"}, {"duration", "10"}}, keys});
        ManetCacheSimulation simulation(system);
        WifiRadioEnergyModelHelper helper;
        for (const auto& [name, amperes] : attributes)
        {
            helper.Set(name, DoubleValue(amperes));
        }
        std::vector<Ptr<BasicEnergySource>> sources;
        for (uint32_t node = 0; node < NODES; ++node)
        {
            sources.push_back(CreateObject<BasicEnergySource>());
            sources.back()->SetInitialEnergy(100);
            sources.back()->SetNode(simulation.GetNodes().Get(node));
            helper.Install(simulation.GetDevices().Get(node), sources.back());
        }
        for (uint32_t request = 0; request < 9; ++request)
        {
            RequestAt(0.5 + request, simulation.GetApplications(), 1 + request % 3, request);
        }
        Simulator::Stop(Seconds(SECONDS));
        Simulator::Run();

        const double idle = 3 * std::stod(system->Get("energy.idle_current")) * SECONDS;
        double total = 0;
        double most = 0;
        for (const auto& source : sources)
        {
            const double used = source->GetInitialEnergy() - source->GetRemainingEnergy();
            total += used;
            most = std::max(most, used - idle);
        }
        NS_TEST_EXPECT_MSG_GT(most, 1e-3, "the radios worked");
        NS_TEST_EXPECT_MSG_EQ_TOL(system->GetMetric("total_energy"), total, 1e-7, "in all");
        NS_TEST_EXPECT_MSG_EQ_TOL(system->GetMetric("energy"),
                                  total - NODES * idle,
                                  1e-7,
                                  "above idle");
        NS_TEST_EXPECT_MSG_EQ_TOL(system->GetMetric("max_node_energy"), most, 1e-7, "at one node");
        Reset();
        for (const auto& source : sources)
        {
            source->Dispose();
        }
    }
};

class BatteryTest : public Case
{
  public:
    BatteryTest()
        : Case("a battery lasts as long as ns-3's BasicEnergySource")
    {
    }

  private:
    static constexpr uint32_t RELAY = 1;

    void DoRun() override
    {
        Compare(0.273, 8, {});
        // Traffic then uses most of the energy.
        Compare(0.001, 0.2, {{"network.rts_threshold", "0"}});
        Compare(0.001,
                0.2,
                {{"network.propagation", "two-ray"},
                 {"network.tx_power", "-2"},
                 {"network.fading", "2"},
                 {"network.rate_control", "minstrel"}});
    }

    static void Drained(double* emptyAt, double spare, double /*before*/, double left)
    {
        if (left <= spare && *emptyAt == 0)
        {
            *emptyAt = Simulator::Now().GetSeconds();
        }
    }

    void Compare(double idle, double joules, const Settings& keys)
    {
        // ns-3 would switch the radio off, so its source has more, and is watched.
        constexpr double SPARE = 100;
        const Settings busy{{"scheme", "none"},
                            {"duration", "30"},
                            {"workload.nodes", "[2]"},
                            {"workload.interval", "0.1"},
                            {"energy.idle_current", std::to_string(idle)}};
        const Settings battery{{"energy.battery", std::to_string(joules)},
                               {"energy.battery_nodes", std::to_string(RELAY)}};
        double emptyAt = 0;
        {
            ManetCacheSimulation simulation(MakeSystem({Chain(3), busy, keys}));
            const auto source = CreateObject<BasicEnergySource>();
            source->SetInitialEnergy(joules + SPARE);
            source->SetEnergyUpdateInterval(MilliSeconds(1));
            source->SetNode(simulation.GetNodes().Get(RELAY));
            source->TraceConnectWithoutContext("RemainingEnergy",
                                               MakeBoundCallback(&Drained, &emptyAt, SPARE));
            WifiRadioEnergyModelHelper helper;
            helper.Set("IdleCurrentA", DoubleValue(idle));
            helper.Set("CcaBusyCurrentA", DoubleValue(idle));
            helper.Install(simulation.GetDevices().Get(RELAY), source);
            source->Initialize();
            simulation.Run();
            Reset();
            source->Dispose();
        }
        const auto system = MakeSystem({Chain(3), busy, battery, keys});
        ManetCacheSimulation simulation(system);
        simulation.Run();
        NS_TEST_EXPECT_MSG_LT(emptyAt, 0.995 * joules / (3 * idle), "traffic shortened its life");
        // A frame is charged whole, and the longest here take 10 ms.
        NS_TEST_EXPECT_MSG_EQ_TOL(system->GetMetric("first_death"), emptyAt, 0.012, "its life");
        Reset();
    }
};

class MeterSuite : public TestSuite
{
  public:
    MeterSuite()
        : TestSuite("manet-cache-meter")
    {
        AddTestCase(new ArithmeticTest);
        AddTestCase(new UnansweredRtsTest);
        AddTestCase(new CaptureTest);
        AddTestCase(new EnergyTest);
        AddTestCase(new BatteryTest);
    }
};

static MeterSuite g_meterSuite;

} // namespace ns3::manetcache::test
