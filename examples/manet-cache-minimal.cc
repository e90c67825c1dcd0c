// SPDX-License-Identifier: GPL-2.0-only

// LACMA on a mobile multi-hop network built from ns-3's own helpers.
// Try --ns3::ManetCache::CacheCapacity=5, or --PrintAttributes=ns3::ManetCache.

#include "ns3/command-line.h"
#include "ns3/double.h"
#include "ns3/manet-cache-helper.h"
#include "ns3/mobility-helper.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/yans-wifi-helper.h"

#include <iostream>

using namespace ns3;

int
main(int argc, char* argv[])
{
    std::string scheme = "lacma";
    CommandLine cmd(__FILE__);
    cmd.AddValue("scheme", "The placement scheme", scheme);
    cmd.Parse(argc, argv);

    NodeContainer nodes;
    nodes.Create(20);

    MobilityHelper mobility;
    mobility.SetMobilityModel("ns3::SteadyStateRandomWaypointMobilityModel",
                              "MaxX",
                              DoubleValue(700),
                              "MaxY",
                              DoubleValue(700),
                              "MinSpeed",
                              DoubleValue(0.2),
                              "MaxSpeed",
                              DoubleValue(2));
    mobility.Install(nodes);

    YansWifiChannelHelper channel;
    channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
    channel.AddPropagationLoss("ns3::RangePropagationLossModel", "MaxRange", DoubleValue(250));
    YansWifiPhyHelper phy;
    phy.SetChannel(channel.Create());
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211b);
    wifi.SetRemoteStationManager("ns3::ArfWifiManager");
    const NetDeviceContainer devices = wifi.Install(phy, mac, nodes);

    // LACMA lays its grids over the area, so it must be told the size.
    ManetCacheHelper cache;
    cache.SetAttribute("Scheme", StringValue(scheme));
    cache.SetAttribute("NetworkWidth", DoubleValue(700));
    cache.SetAttribute("NetworkHeight", DoubleValue(700));
    cache.SetAttribute("Duration", TimeValue(Seconds(60)));
    cache.Install(devices);

    // Ten more seconds give the last requests their time-out.
    Simulator::Stop(Seconds(70));
    Simulator::Run();
    cache.GetSystem()->PrintMetrics(std::cout);
    Simulator::Destroy();
    return 0;
}
