// SPDX-License-Identifier: GPL-2.0-only

#include "manet-cache-engine.h"

#include "ns3/rng-seed-manager.h"

#include <iostream>

namespace ns3::manetcache
{

const bridge::Experiment&
Engine::GetExperiment()
{
    if (!m_experiment)
    {
        m_experiment = scenario->prepare(RngSeedManager::GetRun(), directory.GetLeastMtu());
    }
    return **m_experiment;
}

bridge::Run&
Engine::GetRun()
{
    if (!m_run)
    {
        m_run = bridge::start_run(GetExperiment(),
                                  RngSeedManager::GetSeed(),
                                  RngSeedManager::GetRun(),
                                  static_cast<uint64_t>(stream));
        m_snapshot = Simulator::ScheduleNow(&Engine::Snapshot, this);
    }
    return **m_run;
}

const bridge::Run&
Engine::GetMeasuredRun()
{
    meters.Flush();
    return GetRun();
}

void
Engine::Warn(Trouble trouble, const std::string& text)
{
    if (warnings.emplace(trouble, text).second && printsWarnings)
    {
        std::cerr << "warning: " << text << '\n';
    }
}

bool
Engine::IsFixed() const
{
    return m_experiment.has_value();
}

bool
Engine::IsStock() const
{
    return scenario->get("network.link") == "wifi" && scenario->get("network.channel") == "stock";
}

void
Engine::Dispose()
{
    if (EventImpl* snapshot = m_snapshot.PeekEventImpl())
    {
        // Not through the simulator, which may be gone.
        snapshot->Cancel();
    }
}

void
Engine::Snapshot()
{
    const int64_t now = NowNs();
    if (const int64_t next = GetRun().snapshot(now); next != NEVER)
    {
        m_snapshot = Simulator::Schedule(AtLeast(next - now), &Engine::Snapshot, this);
    }
}

} // namespace ns3::manetcache
