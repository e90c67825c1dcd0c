// SPDX-License-Identifier: GPL-2.0-only

#include "manet-cache-engine.h"

#include "ns3/rng-seed-manager.h"
#include "ns3/wifi-net-device.h"

#include <algorithm>
#include <iostream>

namespace ns3::manetcache
{

namespace
{

constexpr uint16_t UNLIMITED = std::numeric_limits<uint16_t>::max();

} // namespace

const bridge::Experiment&
Engine::GetExperiment()
{
    if (!m_experiment)
    {
        uint16_t mtu = UNLIMITED;
        for (uint32_t member = 0; member < directory.GetN(); ++member)
        {
            mtu = std::min(mtu, GetMtu(directory.GetDevice(member)));
        }
        m_experiment = scenario->prepare(RngSeedManager::GetRun(), mtu);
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

uint16_t
Engine::GetMtu(const Ptr<NetDevice>& device) const
{
    // Wi-Fi's MTU binds only IP.
    return DynamicCast<WifiNetDevice>(device) && !scenario->uses_routes() ? UNLIMITED
                                                                          : device->GetMtu();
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
