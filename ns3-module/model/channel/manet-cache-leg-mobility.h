// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_CACHE_LEG_MOBILITY_H
#define MANET_CACHE_LEG_MOBILITY_H

#include "../manet-cache-compat.h"

#include <optional>

namespace ns3::manetcache
{

/**
 * Straight-line movement whose position depends on the time alone.
 *
 * ns-3's models add up a step at every query, so their last digits depend on who asked and when.
 * That would let the scheme, or the channel, change the movement.
 */
class LegMobilityModel : public compat::CopyableMobilityModel<LegMobilityModel>
{
  public:
    static TypeId GetTypeId();

    void SetLeg(const Vector& position, const Vector& velocity);

    /// Repeats every change of course of a model that nobody else may query.
    void Follow(Ptr<MobilityModel> leader);

    /// Stands at this place, while the movement goes on unseen.
    void Park(const Vector& place);
    /// Returns to wherever the movement has got to.
    void Unpark();

  private:
    void DoDispose() override;
    Vector DoGetPosition() const override;
    void DoSetPosition(const Vector& position) override;
    Vector DoGetVelocity() const override;
    void LeaderTurned(Ptr<const MobilityModel> leader);

    Ptr<MobilityModel> m_leader;
    int64_t m_since{0}; //!< Nanoseconds
    Vector m_start;
    Vector m_velocity;
    std::optional<Vector> m_parkedAt;
};

} // namespace ns3::manetcache

#endif // MANET_CACHE_LEG_MOBILITY_H
