// SPDX-License-Identifier: GPL-2.0-only

#include "manet-cache-wifi.h"

#include "../model/channel/manet-cache-indexed-channel.h"
#include "../model/link/manet-cache-wifi-queue.h"
#include "manet-cache-defaults.h"
#include "manet-cache-propagation.h"

#include "ns3/double.h"
#include "ns3/string.h"
#include "ns3/wifi-mac-helper.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-remote-station-manager.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <sstream>

namespace ns3::manetcache
{

namespace
{

struct Standard
{
    WifiStandard id;
    /// What the name of a mode has before and after its rate.
    std::string prefix;
    std::string suffix;

    StringValue Mode(double bitsPerSecond) const
    {
        std::ostringstream megabits;
        megabits << bitsPerSecond / 1e6;
        std::string rate = megabits.str();
        std::replace(rate.begin(), rate.end(), '.', '_');
        return {prefix + rate + suffix};
    }
};

/// Every ns-3 that the module builds on has all four.
Standard
Describe(bridge::WifiStandard standard)
{
    switch (standard)
    {
    case bridge::WifiStandard::B:
        return {WIFI_STANDARD_80211b, "DsssRate", "Mbps"};
    case bridge::WifiStandard::A:
        return {WIFI_STANDARD_80211a, "OfdmRate", "Mbps"};
    case bridge::WifiStandard::G:
        return {WIFI_STANDARD_80211g, "ErpOfdmRate", "Mbps"};
    case bridge::WifiStandard::P:
        return {WIFI_STANDARD_80211p, "OfdmRate", "MbpsBW10MHz"};
    }
    NS_FATAL_ERROR("unknown standard of 802.11");
}

/// The power, and the thresholds from which a frame is sensed and decoded.
void
Calibrate(YansWifiPhyHelper& phy,
          const Propagation& propagation,
          const bridge::RadioSettings& radio)
{
    const char* detection = "ns3::ThresholdPreambleDetectionModel";
    phy.Set("TxPowerStart", DoubleValue(propagation.GetTxPower()));
    phy.Set("TxPowerEnd", DoubleValue(propagation.GetTxPower()));
    if (!std::isnan(radio.tx_power))
    {
        // ns-3 would detect nothing under -82 dBm, and so give all the lower rates one range.
        phy.SetPreambleDetectionModel(detection,
                                      "MinimumRssi",
                                      DoubleValue(-1000),
                                      "Threshold",
                                      DoubleValue(radio.least_snr));
        return;
    }
    const double sensed = propagation.GetPowerAt(radio.broadcast_range * radio.sense_factor);
    phy.Set("RxSensitivity", DoubleValue(sensed - compat::SensitivityOffset(radio.width / 1e6)));
    phy.Set("CcaEdThreshold", DoubleValue(sensed));
    if (compat::HAS_CCA_SENSITIVITY)
    {
        phy.Set("CcaSensitivity", DoubleValue(sensed));
    }
    const double decoded = propagation.GetPowerAt(radio.broadcast_range);
    phy.SetPreambleDetectionModel(detection, "MinimumRssi", DoubleValue(decoded));
}

void
SetRates(WifiHelper& wifi, const Standard& standard, const bridge::RadioSettings& radio)
{
    const StringValue broadcast = standard.Mode(radio.broadcast_rate);
    const auto choose = [&](const char* manager) {
        wifi.SetRemoteStationManager(manager, "NonUnicastMode", broadcast);
    };
    switch (radio.rate_control)
    {
    case bridge::RateControl::Constant:
        return wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                            "DataMode",
                                            standard.Mode(radio.data_rate),
                                            "ControlMode",
                                            standard.Mode(radio.lowest_rate),
                                            "NonUnicastMode",
                                            broadcast);
    case bridge::RateControl::Minstrel:
        return choose("ns3::MinstrelWifiManager");
    case bridge::RateControl::Ideal:
        return choose("ns3::IdealWifiManager");
    case bridge::RateControl::Arf:
        return choose("ns3::ArfWifiManager");
    case bridge::RateControl::Aarf:
        return choose("ns3::AarfWifiManager");
    }
}

/// A sender waits only one slot for its signal's way out and back. On longer links 802.11 adds that
/// time to the slot, in coverage classes of 3 µs.
void
CoverDistance(WifiPhy& phy, double metres)
{
    const double microseconds = 2 * metres / 299.792458;
    if (microseconds > static_cast<double>(phy.GetSlot().GetMicroSeconds()))
    {
        phy.SetSlot(phy.GetSlot() + MicroSeconds(3 * std::lround(std::ceil(microseconds / 3))));
    }
}

/// ns-3's 802.11g has the rates of 802.11b too, and a rate manager would start from 1 Mb/s.
void
DropRatesOf80211b(const WifiNetDevice& device)
{
    struct OpenPhy : WifiPhy
    {
        using WifiPhy::m_phyEntities;
    };

    auto& entities = *device.GetPhy().*&OpenPhy::m_phyEntities;
    entities.erase(WIFI_MOD_CLASS_DSSS);
    entities.erase(WIFI_MOD_CLASS_HR_DSSS);
    device.GetRemoteStationManager()->SetupPhy(device.GetPhy());
}

/// ns-3 is about to decide whether to repeat the RTS. While every frame counts as short, it tests
/// the right count. Otherwise it would try until the frame expired, and report no broken link.
void
ApplyShortRetryLimit(WifiRemoteStationManager* manager, uint32_t threshold, Mac48Address /*to*/)
{
    manager->SetRtsCtsThreshold(std::numeric_limits<uint32_t>::max());
    Simulator::ScheduleNow(&WifiRemoteStationManager::SetRtsCtsThreshold, manager, threshold);
}

void
SetUpRts(WifiRemoteStationManager& manager, uint16_t leastSize)
{
    constexpr uint16_t NEVER = std::numeric_limits<uint16_t>::max();
    // ns-3's threshold is the largest frame that goes without RTS/CTS.
    uint32_t threshold = std::max(leastSize - 1, 0);
    if (leastSize == NEVER)
    {
        // The key's default sets nothing, so that a script's own default still holds.
        TypeId::AttributeInformation found;
        WifiRemoteStationManager::GetTypeId().LookupAttributeByName("RtsCtsThreshold", &found);
        threshold = std::stoul(found.initialValue->SerializeToString(found.checker));
    }
    manager.SetRtsCtsThreshold(threshold);
    if (!compat::LIMITS_RTS_RETRIES && threshold < NEVER)
    {
        manager.TraceConnectWithoutContext(
            "MacTxRtsFailed",
            MakeBoundCallback(&ApplyShortRetryLimit, &manager, threshold));
    }
}

} // namespace

NetDeviceContainer
InstallWifi(SystemImpl& system, const NodeContainer& nodes, const bridge::RadioSettings& radio)
{
    compat::PhyHelper phy;
    Ptr<YansWifiChannel> channel;
    if (radio.channel == bridge::ChannelKind::Stock)
    {
        channel = CreateObject<YansWifiChannel>();
    }
    else
    {
        channel = CreateObject<IndexedWifiChannel>();
        phy.SetPhyType(IndexedWifiPhy::GetTypeId());
    }
    phy.SetChannel(channel);

    const Propagation propagation(system, radio);
    if (radio.propagation != bridge::Propagation::Disc)
    {
        Calibrate(phy, propagation, radio);
    }
    // Some versions take a frame of 802.11b to be 20 MHz wide.
    const double offset = compat::SensitivityOffset(std::min(radio.width / 1e6, 20.0));
    channel->SetPropagationLossModel(propagation.MakeLossModel(
        [owner = PeekPointer(channel), offset] { return FaintestAccepted(*owner) + offset; }));
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());

    const Standard standard = Describe(radio.standard);
    WifiHelper wifi;
    wifi.SetStandard(standard.id);
    SetRates(wifi, standard, radio);
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    NetDeviceContainer devices = wifi.Install(phy, mac, nodes);
    for (auto each = devices.Begin(); each != devices.End(); ++each)
    {
        const auto device = DynamicCast<WifiNetDevice>(*each);
        CoverDistance(*device->GetPhy(), radio.longest_link);
        if (radio.standard == bridge::WifiStandard::G &&
            radio.rate_control != bridge::RateControl::Constant)
        {
            DropRatesOf80211b(*device);
        }
        SetUpRts(*device->GetRemoteStationManager(), radio.rts_threshold);
    }
    return devices;
}

void
FitQueues(const NetDeviceContainer& devices, const bridge::Burst& burst)
{
    // A sender shares the air with the relays of its answer.
    constexpr uint32_t SHARES = 4;
    const bool keepsSize = HasOwnDefault("ns3::WifiMacQueue", "MaxSize");
    const bool keepsDelay = HasOwnDefault("ns3::WifiMacQueue", "MaxDelay");
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        if (const auto wifi = DynamicCast<WifiNetDevice>(*device))
        {
            const auto queue = TxopOf(wifi->GetMac())->GetWifiMacQueue();
            if (!keepsSize && queue->GetMaxSize().GetValue() < SHARES * burst.frames)
            {
                queue->SetMaxSize(QueueSize(QueueSizeUnit::PACKETS, SHARES * burst.frames));
            }
            if (!keepsDelay)
            {
                queue->SetMaxDelay(std::max(queue->GetMaxDelay(), Seconds(SHARES * burst.seconds)));
            }
        }
    }
}

} // namespace ns3::manetcache
