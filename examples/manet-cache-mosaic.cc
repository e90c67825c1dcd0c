// SPDX-License-Identifier: GPL-2.0-only

// Mosaic and scout among walkers, with no IP stack and no routing protocol.
// Compare air_time_per_request with that of --scheme=requester --search=mitigated.

#include "ns3/command-line.h"
#include "ns3/double.h"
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
    std::string scheme = "mosaic";
    std::string search = "scout";
    CommandLine cmd(__FILE__);
    cmd.AddValue("scheme", "The placement scheme", scheme);
    cmd.AddValue("search", "The search", search);
    cmd.Parse(argc, argv);

    const double side = 250;
    ManetCacheHelper cache;
    cache.SetAttribute("Scheme", StringValue(scheme));
    cache.SetAttribute("SearchMethod", StringValue(search));
    cache.SetAttribute("NetworkWidth", DoubleValue(side));
    cache.SetAttribute("NetworkHeight", DoubleValue(side));
    cache.SetAttribute("NetworkRange", DoubleValue(100));
    cache.SetAttribute("CacheCapacity", UintegerValue(5));
    cache.SetAttribute("Duration", TimeValue(Seconds(90)));

    NodeContainer nodes;
    nodes.Create(25);
    MobilityHelper mobility;
    mobility.SetMobilityModel("ns3::SteadyStateRandomWaypointMobilityModel",
                              "MaxX",
                              DoubleValue(side),
                              "MaxY",
                              DoubleValue(side),
                              "MinSpeed",
                              DoubleValue(0.5),
                              "MaxSpeed",
                              DoubleValue(1.5));
    mobility.Install(nodes);
    cache.Install(ManetCacheRadioHelper(cache.GetSystem()).Install(nodes));

    // Ten more seconds give the last requests their time-out.
    Simulator::Stop(Seconds(100));
    Simulator::Run();
    cache.GetSystem()->PrintMetrics(std::cout);
    Simulator::Destroy();
    return 0;
}
