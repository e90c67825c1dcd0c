// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_CACHE_CLOCK_H
#define MANET_CACHE_CLOCK_H

// Rust counts nanoseconds, whatever resolution a script has given ns-3's clock.

#include "ns3/nstime.h"
#include "ns3/simulator.h"

#include <limits>

namespace ns3::manetcache
{

/// Rust's word for "no deadline".
constexpr int64_t NEVER = std::numeric_limits<int64_t>::max();

inline int64_t
NowNs()
{
    return Simulator::Now().GetNanoSeconds();
}

/// Rounded up to ns-3's resolution: an event that came early would find nothing due, for ever.
inline Time
AtLeast(int64_t nanoseconds)
{
    const Time delay = NanoSeconds(nanoseconds);
    return delay.GetNanoSeconds() < nanoseconds ? delay + TimeStep(1) : delay;
}

} // namespace ns3::manetcache

#endif // MANET_CACHE_CLOCK_H
