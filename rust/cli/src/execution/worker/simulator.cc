// SPDX-License-Identifier: GPL-2.0-only

#include "simulator.h"

#include "allocator.h"
#include "application/manet-cache-engine.h"
#include "link/manet-cache-error-model.h"

#include "ns3/rng-seed-manager.h"

namespace ns3::manetcache
{

std::unique_ptr<Worker>
BuildSimulation(rust::Str scenario, uint64_t run)
{
    RngSeedManager::SetRun(run);
    const auto system = CreateObject<ManetCache>();
    system->GetEngine().scenario = bridge::parse_scenario(scenario);
    if (!system->GetEngine().IsStock())
    {
        UseFreeLists();
    }
    return std::make_unique<Worker>(system);
}

bool
BuiltWithGsl()
{
    return UsesGsl();
}

Worker::Worker(const Ptr<ManetCache>& system)
    : m_system(system),
      m_simulation(system)
{
}

void
Worker::Record(rust::Slice<const uint8_t> events, rust::Slice<const uint8_t> replay)
{
    m_system->GetEngine().GetRun().record(events, replay);
}

void
Worker::Run(double share)
{
    m_simulation.Run(share);
}

rust::Vec<rust::String>
Worker::FinishRecording()
{
    return m_system->GetEngine().GetRun().finish_recording();
}

rust::String
Worker::GetResult() const
{
    return m_simulation.GetResult();
}

} // namespace ns3::manetcache
