// SPDX-License-Identifier: GPL-2.0-only

// Hamlet in its mall, with trace sinks that measure how long whole items stay in a cache.

#include "ns3/command-line.h"
#include "ns3/manet-cache-simulation.h"
#include "ns3/simulator.h"

#include <iostream>

using namespace ns3;

namespace
{

/// By node and item.
std::map<std::pair<uint32_t, uint32_t>, Time> g_stored;
Time g_totalStay;
uint32_t g_stays = 0;

void
Stored(uint32_t node, uint32_t item)
{
    g_stored[{node, item}] = Simulator::Now();
}

void
Evicted(uint32_t node, uint32_t item)
{
    g_totalStay += Simulator::Now() - g_stored[{node, item}];
    ++g_stays;
}

} // namespace

int
main(int argc, char* argv[])
{
    std::string search = "mitigated";
    double duration = 200;
    CommandLine cmd(__FILE__);
    cmd.AddValue("search", "flood, mitigated or eureka", search);
    cmd.AddValue("duration", "Seconds during which walkers ask for items", duration);
    cmd.Parse(argc, argv);

    const auto system = CreateObject<ManetCache>();
    system->Load("hamlet-mall");
    system->Set("search.method", search);
    system->Set("workload.timeout", "10");
    system->Set("duration", std::to_string(duration));

    ManetCacheSimulation simulation(system);
    for (uint32_t node = 0; node < simulation.GetApplications().GetN(); ++node)
    {
        const Ptr<Application> application = simulation.GetApplications().Get(node);
        application->TraceConnectWithoutContext("Store", MakeBoundCallback(&Stored, node));
        application->TraceConnectWithoutContext("Evict", MakeBoundCallback(&Evicted, node));
    }
    simulation.Run();
    system->PrintMetrics(std::cout);
    std::cout << g_stored.size() << " copies were stored, and " << g_stays << " were dropped after "
              << g_totalStay.GetSeconds() << " s in all\n";
    Simulator::Destroy();
    return 0;
}
