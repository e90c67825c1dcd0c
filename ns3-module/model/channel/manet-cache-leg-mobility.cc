// SPDX-License-Identifier: GPL-2.0-only

#include "manet-cache-leg-mobility.h"

namespace ns3::manetcache
{

NS_OBJECT_ENSURE_REGISTERED(LegMobilityModel);

TypeId
LegMobilityModel::GetTypeId()
{
    static const TypeId tid = TypeId("ns3::manetcache::LegMobilityModel")
                                  .SetParent<MobilityModel>()
                                  .SetGroupName("ManetCache")
                                  .AddConstructor<LegMobilityModel>();
    return tid;
}

void
LegMobilityModel::SetLeg(const Vector& position, const Vector& velocity)
{
    m_since = Simulator::Now().GetNanoSeconds();
    m_start = position;
    m_velocity = velocity;
    if (!m_parkedAt)
    {
        NotifyCourseChange();
    }
}

void
LegMobilityModel::Park(const Vector& place)
{
    m_parkedAt = place;
    NotifyCourseChange();
}

void
LegMobilityModel::Unpark()
{
    if (m_parkedAt)
    {
        m_parkedAt.reset();
        NotifyCourseChange();
    }
}

void
LegMobilityModel::Follow(Ptr<MobilityModel> leader)
{
    m_leader = leader;
    leader->TraceConnectWithoutContext("CourseChange",
                                       MakeCallback(&LegMobilityModel::LeaderTurned, this));
    leader->Initialize();
    LeaderTurned(leader);
}

void
LegMobilityModel::DoDispose()
{
    if (m_leader)
    {
        m_leader->Dispose();
        m_leader = nullptr;
    }
    MobilityModel::DoDispose();
}

Vector
LegMobilityModel::DoGetPosition() const
{
    if (m_parkedAt)
    {
        return *m_parkedAt;
    }
    const double elapsed = static_cast<double>(Simulator::Now().GetNanoSeconds() - m_since) / 1e9;
    return {m_start.x + m_velocity.x * elapsed,
            m_start.y + m_velocity.y * elapsed,
            m_start.z + m_velocity.z * elapsed};
}

void
LegMobilityModel::DoSetPosition(const Vector& position)
{
    SetLeg(position, Vector());
}

Vector
LegMobilityModel::DoGetVelocity() const
{
    return m_parkedAt ? Vector() : m_velocity;
}

void
LegMobilityModel::LeaderTurned(Ptr<const MobilityModel> leader)
{
    SetLeg(leader->GetPosition(), leader->GetVelocity());
}

} // namespace ns3::manetcache
