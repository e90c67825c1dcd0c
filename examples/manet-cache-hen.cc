// SPDX-License-Identifier: GPL-2.0-only

// HEN round an access point, over the script's own OLSR, with FlowMonitor and pcap beside it.

#include "ns3/command-line.h"
#include "ns3/double.h"
#include "ns3/flow-monitor-helper.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/manet-cache-helper.h"
#include "ns3/manet-cache-radio-helper.h"
#include "ns3/mobility-helper.h"
#include "ns3/olsr-helper.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/yans-wifi-helper.h"

#include <iostream>

using namespace ns3;

int
main(int argc, char* argv[])
{
    uint32_t interval = 1;
    bool pcap = false;
    CommandLine cmd(__FILE__);
    cmd.AddValue("interval", "Hops between the relays that choose caches", interval);
    cmd.AddValue("pcap", "Record the access point's frames", pcap);
    cmd.Parse(argc, argv);

    ManetCacheHelper cache;
    cache.SetAttribute("Scheme", StringValue("hen"));
    cache.SetAttribute("HenInterval", UintegerValue(interval));
    cache.SetAttribute("SearchMethod", StringValue("routed"));
    cache.SetAttribute("ContentOrigins", StringValue("[0]"));
    cache.SetAttribute("ContentItemSize", UintegerValue(4000));
    cache.SetAttribute("WorkloadNodes", StringValue("clients"));
    cache.SetAttribute("NetworkRange", DoubleValue(15));
    cache.SetAttribute("Duration", DoubleValue(60));

    // A grid of 5 × 4, with the access point in a corner.
    NodeContainer nodes;
    nodes.Create(20);
    MobilityHelper mobility;
    mobility.SetPositionAllocator("ns3::GridPositionAllocator",
                                  "GridWidth",
                                  UintegerValue(5),
                                  "DeltaX",
                                  DoubleValue(10),
                                  "DeltaY",
                                  DoubleValue(10));
    mobility.Install(nodes);
    const NetDeviceContainer devices = ManetCacheRadioHelper(cache.GetSystem()).Install(nodes);

    InternetStackHelper stack;
    stack.SetRoutingHelper(OlsrHelper());
    stack.Install(nodes);
    Ipv4AddressHelper("10.1.0.0", "255.255.0.0").Assign(devices);

    // OLSR needs some seconds to find its routes.
    cache.Install(devices).Start(Seconds(15));

    FlowMonitorHelper flows;
    const Ptr<FlowMonitor> monitor = flows.InstallAll();
    if (pcap)
    {
        YansWifiPhyHelper().EnablePcap("manet-cache-hen", devices.Get(0));
    }

    Simulator::Stop(Seconds(70));
    Simulator::Run();
    cache.GetSystem()->PrintMetrics(std::cout);
    std::cout << "FlowMonitor saw " << monitor->GetFlowStats().size() << " flows\n";
    Simulator::Destroy();
    return 0;
}
