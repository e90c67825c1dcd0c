// SPDX-License-Identifier: GPL-2.0-only

// DCCA or CCCA on a busy strip of nodes, over the script's own DSDV.

#include "ns3/command-line.h"
#include "ns3/double.h"
#include "ns3/dsdv-helper.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/manet-cache-helper.h"
#include "ns3/manet-cache-radio-helper.h"
#include "ns3/mobility-helper.h"
#include "ns3/position-allocator.h"
#include "ns3/simulator.h"

#include <iostream>

using namespace ns3;

int
main(int argc, char* argv[])
{
    std::string scheme = "dcca";
    double interval = 0.25;
    CommandLine cmd(__FILE__);
    cmd.AddValue("scheme", "dcca, ccca, poach or none", scheme);
    cmd.AddValue("interval", "Mean seconds between one node's requests", interval);
    cmd.Parse(argc, argv);

    // The preset gives the radio, the item and its updates. The script gives the rest.
    ManetCacheHelper cache;
    const Ptr<ManetCache> system = cache.GetSystem();
    system->Load("ccca");
    system->Set("scheme", scheme);
    system->Set("warmup", "0");
    system->Set("duration", "40");
    cache.SetAttribute("WorkloadInterval", DoubleValue(interval));

    // Two rows of six, with the server at one end.
    NodeContainer nodes;
    nodes.Create(12);
    const auto places = CreateObject<GridPositionAllocator>();
    places->SetN(6);
    places->SetDeltaX(200);
    places->SetDeltaY(100);
    MobilityHelper mobility;
    mobility.SetPositionAllocator(places);
    mobility.Install(nodes);
    const NetDeviceContainer devices = ManetCacheRadioHelper(system).Install(nodes);

    DsdvHelper dsdv;
    dsdv.Set("PeriodicUpdateInterval", TimeValue(Seconds(5)));
    InternetStackHelper stack;
    stack.SetRoutingHelper(dsdv);
    stack.Install(nodes);
    Ipv4AddressHelper("10.1.0.0", "255.255.0.0").Assign(devices);

    // Each application finds the Wi-Fi MAC under its device, and listens to its trace sources.
    cache.Install(devices);

    Simulator::Stop(Seconds(60));
    Simulator::Run();
    system->PrintMetrics(std::cout);
    Simulator::Destroy();
    return 0;
}
