// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_CACHE_ENGINE_H
#define MANET_CACHE_ENGINE_H

#include "../link/manet-cache-link.h"
#include "../link/manet-cache-radio-meter.h"

#include "rust/cxx.h"

#include "manet-cache-bridge/src/lib.rs.h"

#include "ns3/nstime.h"
#include "ns3/simulator.h"

#include <optional>

namespace ns3::manetcache
{

class Member;

/// The start of a run, which members spend on the ideal link with oracle routes.
struct FastForward
{
    Directory links;
    /// Those that have started, and wait to be moved to their own devices.
    std::vector<Member*> members;
    bool isOver;
};

/// The Rust side of one ManetCache. Not installed, so that scripts need no generated header.
class Engine
{
  public:
    rust::Box<bridge::Scenario> scenario{bridge::default_scenario()};
    Directory directory;
    RadioMeters meters{directory};
    int64_t stream{0};
    /// Whether broadcasts may go from the PHY straight to the application, unseen by the MAC's
    /// trace sources and the node's other handlers.
    bool shortcutBroadcasts{false};
    /// Empty in a plain run.
    std::optional<FastForward> fastForward;

    /// Checks the scenario as a whole and reads its files, once. Throws rust::Error.
    const bridge::Experiment& GetExperiment();

    /// Starts the run, once, with ns-3's seed and run number. Throws rust::Error.
    bridge::Run& GetRun();

    /// The run, with all that the meters have read by now. Throws rust::Error.
    const bridge::Run& GetMeasuredRun();

    bool IsFixed() const;

    /// Whether the scenario asks for plain ns-3, with no tuning at all.
    bool IsStock() const;

    /// Stops the snapshots.
    void Dispose();

  private:
    void Snapshot();

    std::optional<rust::Box<bridge::Experiment>> m_experiment;
    std::optional<rust::Box<bridge::Run>> m_run;
    EventId m_snapshot;
};

/// Rust's word for "no deadline".
constexpr int64_t NEVER = std::numeric_limits<int64_t>::max();

inline int64_t
NowNs()
{
    return Simulator::Now().GetNanoSeconds();
}

} // namespace ns3::manetcache

#endif // MANET_CACHE_ENGINE_H
