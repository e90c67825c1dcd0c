// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_CACHE_APPLICATION_H
#define MANET_CACHE_APPLICATION_H

#include "manet-cache-policy.h"
#include "manet-cache.h"

#include "ns3/application.h"
#include "ns3/net-device.h"
#include "ns3/nstime.h"
#include "ns3/traced-callback.h"

#include <memory>

namespace ns3
{

namespace manetcache
{
class Member;
}

/**
 * \ingroup manet-cache
 * One node of a caching system. It hands every frame, move and timer to the Rust core, and carries
 * out what that decides. Items are numbered from 0, the most popular first.
 */
class ManetCacheApplication : public Application
{
  public:
    /// Where an answer came from.
    enum class Source : uint8_t
    {
        LOCAL_CACHE,
        OTHER_CACHE,
        ORIGIN,
    };

    enum class Traffic : uint8_t
    {
        QUERY,
        DATA,
        CONTROL,
    };

    /// The signature of the trace sources Request, Failure, Store and Evict.
    using ItemCallback = void (*)(uint32_t item);
    /// The signature of the trace source Hit.
    using HitCallback = void (*)(uint32_t item, Source source, uint32_t hops, Time delay);
    /// The signature of the trace source Message.
    using MessageCallback = void (*)(Traffic traffic, uint32_t bytes);

    static TypeId GetTypeId();
    ManetCacheApplication();
    ~ManetCacheApplication() override;

    /// Makes this the system's next node. ManetCacheHelper does it.
    void Join(Ptr<ManetCache> system, Ptr<NetDevice> device);

    /// Asks for an item. The trace source Hit or Failure tells the outcome.
    void Request(uint32_t item);

    /// Replaces the attribute CachePolicy on this node, before the application starts.
    void SetPolicy(Ptr<ManetCachePolicy> policy);

    /// An absent node neither sends, receives nor requests, and comes back with an empty cache.
    void SetPresent(bool present);

  private:
    friend class manetcache::Member;

    void DoDispose() override;
    void StartApplication() override;
    void StopApplication() override;
    void UpdatePresence();

    Ptr<ManetCache> m_system;
    std::unique_ptr<manetcache::Member> m_member;
    bool m_running{false};
    bool m_present{true};
    TracedCallback<uint32_t> m_requestTrace;
    TracedCallback<uint32_t, Source, uint32_t, Time> m_hitTrace;
    TracedCallback<uint32_t> m_failureTrace;
    TracedCallback<uint32_t> m_storeTrace;
    TracedCallback<uint32_t> m_evictTrace;
    TracedCallback<Traffic, uint32_t> m_messageTrace;
};

} // namespace ns3

#endif // MANET_CACHE_APPLICATION_H
