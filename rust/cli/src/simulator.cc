// SPDX-License-Identifier: GPL-2.0-only

#include "simulator.h"

#include "allocator.h"
#include "manet-cache-engine.h"

#include "ns3/rng-seed-manager.h"

namespace ns3::manetcache
{

std::unique_ptr<ManetCacheSimulation>
BuildSimulation(rust::Str scenario, uint64_t run)
{
    RngSeedManager::SetRun(run);
    const auto system = CreateObject<ManetCache>();
    system->GetEngine().scenario = bridge::parse_scenario(scenario);
    if (!system->GetEngine().IsStock())
    {
        UseFreeLists();
    }
    return std::make_unique<ManetCacheSimulation>(system);
}

rust::String
GetResult(const ManetCacheSimulation& simulation)
{
    return simulation.GetResult();
}

} // namespace ns3::manetcache
