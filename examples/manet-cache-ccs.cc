// SPDX-License-Identifier: GPL-2.0-only

// CCS keeps LCE's copies fresh over a script's own AODV, while one node fails and comes back.

#include "ns3/aodv-helper.h"
#include "ns3/boolean.h"
#include "ns3/command-line.h"
#include "ns3/config.h"
#include "ns3/double.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/manet-cache-application.h"
#include "ns3/manet-cache-helper.h"
#include "ns3/manet-cache-radio-helper.h"
#include "ns3/mobility-helper.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <iostream>

using namespace ns3;

int
main(int argc, char* argv[])
{
    std::string method = "ccs";
    CommandLine cmd(__FILE__);
    cmd.AddValue("method", "none, ttl, gossip, dtcs or ccs", method);
    cmd.Parse(argc, argv);

    ManetCacheHelper cache;
    cache.SetAttribute("Scheme", StringValue("lce"));
    cache.SetAttribute("SearchMethod", StringValue("routed"));
    cache.SetAttribute("ConsistencyMethod", StringValue(method));
    cache.SetAttribute("AodvLocalRepair", BooleanValue(true));
    cache.SetAttribute("ContentItems", UintegerValue(10));
    cache.SetAttribute("ContentOrigins", StringValue("[0, 15]"));
    cache.SetAttribute("WorkloadUpdateInterval", DoubleValue(4));
    cache.SetAttribute("Warmup", DoubleValue(20));
    cache.SetAttribute("Duration", DoubleValue(80));

    // A grid on which each node hears up to eight others.
    NodeContainer nodes(16);
    MobilityHelper mobility;
    mobility.SetPositionAllocator("ns3::GridPositionAllocator",
                                  "DeltaX",
                                  DoubleValue(170),
                                  "DeltaY",
                                  DoubleValue(170),
                                  "GridWidth",
                                  UintegerValue(4));
    mobility.Install(nodes);
    const NetDeviceContainer devices = ManetCacheRadioHelper(cache.GetSystem()).Install(nodes);

    // By default ARP queues three packets, and shuns a neighbour for 100 s after a lost exchange.
    Config::SetDefault("ns3::ArpCache::PendingQueueSize", UintegerValue(64));
    Config::SetDefault("ns3::ArpCache::DeadTimeout", TimeValue(Seconds(1)));
    InternetStackHelper stack;
    stack.SetRoutingHelper(AodvHelper());
    stack.Install(nodes);
    Ipv4AddressHelper("10.0.0.0", "255.255.255.0").Assign(devices);
    const ApplicationContainer applications = cache.Install(devices);

    // Node 3 hears no header or member when it starts, and so is a header.
    const auto header = DynamicCast<ManetCacheApplication>(applications.Get(3));
    Simulator::Schedule(Seconds(40), &ManetCacheApplication::SetPresent, header, false);
    Simulator::Schedule(Seconds(60), &ManetCacheApplication::SetPresent, header, true);

    Simulator::Stop(Seconds(90));
    Simulator::Run();
    cache.GetSystem()->PrintMetrics(std::cout);
    Simulator::Destroy();
    return 0;
}
