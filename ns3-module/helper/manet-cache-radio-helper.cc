// SPDX-License-Identifier: GPL-2.0-only

#include "manet-cache-radio-helper.h"

#include "../model/application/manet-cache-engine.h"
#include "../model/channel/manet-cache-indexed-channel.h"
#include "../model/link/manet-cache-ideal-link.h"

#include "ns3/abort.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/string.h"
#include "ns3/wifi-mac-helper.h"

#include <algorithm>
#include <sstream>

namespace ns3
{

namespace
{

/// ns-2's receive threshold, in dBm. It is far enough above the noise for every standard's top
/// rate.
constexpr double POWER_AT_RANGE = -64.4;
constexpr double ANTENNA_HEIGHT = 1.5;

struct Standard
{
    WifiStandard id;
    double frequency;  //!< Of ns-3's default channel, in Hz
    double width;      //!< In MHz
    double lowestRate; //!< In bits a second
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
const Standard&
StandardNamed(const std::string& name)
{
    static const std::map<std::string, Standard> standards{
        {"802.11b", {WIFI_STANDARD_80211b, 2.412e9, 22, 1e6, "DsssRate", "Mbps"}},
        {"802.11a", {WIFI_STANDARD_80211a, 5.18e9, 20, 6e6, "OfdmRate", "Mbps"}},
        {"802.11g", {WIFI_STANDARD_80211g, 2.412e9, 20, 6e6, "ErpOfdmRate", "Mbps"}},
        {"802.11p", {WIFI_STANDARD_80211p, 5.86e9, 10, 3e6, "OfdmRate", "MbpsBW10MHz"}}};
    return standards.at(name);
}

/// In dB, so negative.
double
GainAt(const Ptr<PropagationLossModel>& loss, double distance)
{
    const auto here = CreateObject<ConstantPositionMobilityModel>();
    const auto there = CreateObject<ConstantPositionMobilityModel>();
    there->SetPosition({distance, 0, 0});
    return loss->CalcRxPower(0, here, there);
}

/// Two-ray ground, with the power and thresholds that decode to `range` and sense to `sensing`.
Ptr<PropagationLossModel>
CalibrateTwoRay(YansWifiPhyHelper& phy, const Standard& standard, double range, double sensing)
{
    const auto loss = CreateObject<TwoRayGroundPropagationLossModel>();
    loss->SetFrequency(standard.frequency);
    loss->SetHeightAboveZ(ANTENNA_HEIGHT);
    const double power = POWER_AT_RANGE - GainAt(loss, range);
    // A hair lower, so that a node exactly at either distance is inside it.
    const double decoded = POWER_AT_RANGE - 1e-9;
    const double sensed = power + GainAt(loss, sensing) - 1e-9;
    phy.Set("TxPowerStart", DoubleValue(power));
    phy.Set("TxPowerEnd", DoubleValue(power));
    phy.Set("RxSensitivity",
            DoubleValue(sensed - manetcache::compat::SensitivityOffset(standard.width)));
    phy.Set("CcaEdThreshold", DoubleValue(sensed));
    if (manetcache::compat::HAS_CCA_SENSITIVITY)
    {
        phy.Set("CcaSensitivity", DoubleValue(sensed));
    }
    phy.SetPreambleDetectionModel("ns3::ThresholdPreambleDetectionModel",
                                  "MinimumRssi",
                                  DoubleValue(decoded));
    return loss;
}

} // namespace

ManetCacheRadioHelper::ManetCacheRadioHelper(Ptr<const ManetCache> system)
    : m_system(system)
{
}

NetDeviceContainer
ManetCacheRadioHelper::Install(const NodeContainer& nodes) const
{
    return m_system->Get("network.link") == "ideal" ? InstallIdeal(nodes) : InstallWifi(nodes);
}

int64_t
ManetCacheRadioHelper::AssignStreams(const NetDeviceContainer& devices, int64_t stream)
{
    if (devices.GetN() == 0)
    {
        return 0;
    }
    const Ptr<Channel> channel = devices.Get(0)->GetChannel();
    if (const auto ideal = DynamicCast<manetcache::IdealChannel>(channel))
    {
        return ideal->AssignStreams(stream);
    }
    const int64_t used = DynamicCast<YansWifiChannel>(channel)->AssignStreams(stream);
    // NOLINTNEXTLINE(readability-static-accessed-through-instance): static only in later versions
    return used + WifiHelper().AssignStreams(devices, stream + used);
}

NetDeviceContainer
ManetCacheRadioHelper::InstallIdeal(const NodeContainer& nodes) const
{
    NetDeviceContainer devices = manetcache::MakeIdealDevices(nodes,
                                                              {Number("network.range"),
                                                               Number("network.loss"),
                                                               Number("network.data_rate"),
                                                               Number("network.broadcast_rate")});
    for (uint32_t index = 0; index < nodes.GetN(); ++index)
    {
        nodes.Get(index)->AddDevice(devices.Get(index));
    }
    return devices;
}

NetDeviceContainer
ManetCacheRadioHelper::InstallWifi(const NodeContainer& nodes) const
{
    const std::string problem(m_system->GetEngine().scenario->link_problem());
    NS_ABORT_MSG_UNLESS(problem.empty(), problem);
    const Standard& standard = StandardNamed(m_system->Get("network.standard"));
    manetcache::compat::PhyHelper phy;
    Ptr<YansWifiChannel> channel;
    if (m_system->Get("network.channel") == "stock")
    {
        channel = CreateObject<YansWifiChannel>();
    }
    else
    {
        channel = CreateObject<manetcache::IndexedWifiChannel>();
        phy.SetPhyType(manetcache::IndexedWifiPhy::GetTypeId());
    }
    phy.SetChannel(channel);

    const double range = Number("network.range");
    const std::string propagation = m_system->Get("network.propagation");
    Ptr<PropagationLossModel> loss;
    if (propagation == "disc")
    {
        loss =
            CreateObjectWithAttributes<RangePropagationLossModel>("MaxRange", DoubleValue(range));
    }
    else
    {
        loss = CalibrateTwoRay(phy, standard, range, range * Number("network.sense_factor"));
    }
    if (propagation == "nakagami")
    {
        loss->SetNext(CreateObject<NakagamiPropagationLossModel>());
    }
    channel->SetPropagationLossModel(loss);
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());

    WifiHelper wifi;
    wifi.SetStandard(standard.id);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                 "DataMode",
                                 standard.Mode(Number("network.data_rate")),
                                 "ControlMode",
                                 standard.Mode(standard.lowestRate),
                                 "NonUnicastMode",
                                 standard.Mode(Number("network.broadcast_rate")));
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    return wifi.Install(phy, mac, nodes);
}

double
ManetCacheRadioHelper::Number(const std::string& key) const
{
    return std::stod(m_system->Get(key));
}

} // namespace ns3
