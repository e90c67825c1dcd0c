// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_CACHE_BRIDGE_POLICY_H
#define MANET_CACHE_BRIDGE_POLICY_H

#include "rust/cxx.h"

#include <cstdint>

namespace ns3::manetcache::bridge
{

/// The one way for Rust to call C++: a cache policy that a user wrote there.
class ForeignPolicy
{
  public:
    virtual ~ForeignPolicy() = default;
    virtual bool Admits(uint32_t item, uint32_t size) = 0;
    /// Returns one of the candidates, of which there is at least one.
    virtual uint32_t Victim(rust::Slice<const uint32_t> candidates) = 0;
    virtual void Requested(uint32_t item) = 0;
    virtual void Used(uint32_t item) = 0;
    virtual void Inserted(uint32_t item, uint32_t size) = 0;
    virtual void Removed(uint32_t item) = 0;
};

} // namespace ns3::manetcache::bridge

#endif // MANET_CACHE_BRIDGE_POLICY_H
