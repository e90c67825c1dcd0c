// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_CACHE_POLICY_H
#define MANET_CACHE_POLICY_H

#include "ns3/object.h"

#include <vector>

namespace ns3
{

/**
 * \ingroup manet-cache
 * The base of a cache policy written in C++. Each node has its own instance.
 *
 * The scheme decides which items are offered to the cache; the policy decides which are admitted
 * and which leave. These methods run inside the node's handling of an event, so they must not read
 * the system's metrics.
 */
class ManetCachePolicy : public Object
{
  public:
    static TypeId GetTypeId();

    /// Whether to store an item that the scheme offers. By default, always.
    virtual bool Admit(uint32_t item, uint32_t bytes);

    /// Returns the one to evict. The candidates are never empty, and come in order of storing.
    virtual uint32_t ChooseVictim(const std::vector<uint32_t>& candidates) = 0;

    /// The node made or heard a request for the item, cached or not.
    virtual void NotifyRequest(uint32_t item);
    /// A cached item was served, or arrived again.
    virtual void NotifyUse(uint32_t item);
    virtual void NotifyStore(uint32_t item, uint32_t bytes);
    virtual void NotifyEvict(uint32_t item);
};

} // namespace ns3

#endif // MANET_CACHE_POLICY_H
