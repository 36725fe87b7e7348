import {
  Bot,
  Building2,
  Cable,
  ChartColumn,
  DoorOpen,
  Flag,
  Hash,
  AtSign,
  KeyRound,
  ListChecks,
  Palette,
  ScrollText,
  Settings,
  ShieldAlert,
  Smile,
  Tags,
  Ticket,
  Users,
} from 'lucide-react'
import type { FeaturePage } from '../slots/feature.ts'
import { slot } from '../slots/installed.ts'
import { ChannelsPage } from './channels/page.tsx'
import { AssetsPage } from './community/assets.tsx'
import { BotsPage } from './community/bots.tsx'
import { CommunitiesPage } from './community/communities.tsx'
import { ProfilePage } from './community/profile.tsx'
import { SettingsPage } from './community/settings.tsx'
import { MembersPage } from './members/page.tsx'
import { OverviewPage } from './overview/page.tsx'
import { InvitesPage } from './people/invites.tsx'
import { NamesPage } from './people/names.tsx'
import { RequestsPage } from './people/requests.tsx'
import { RolesPage } from './people/roles.tsx'
import { RelayPage } from './relay/page.tsx'
import { AccessPage } from './safety/access.tsx'
import { AlertsPage } from './safety/alerts.tsx'
import { AuditPage } from './safety/audit.tsx'
import { ReportsPage } from './safety/reports.tsx'
import { RulesPage } from './safety/rules.tsx'

// prettier-ignore
export const GROUPS: { title?: string; pages: FeaturePage[] }[] = [
  { pages: [
    { path: '/', title: 'Overview', icon: ChartColumn, needs: 'admin', component: OverviewPage },
  ] },
  { title: 'People', pages: [
    { path: '/users', title: 'Members', icon: Users, needs: 'admin', component: MembersPage },
    { path: '/requests', title: 'Requests', icon: DoorOpen, needs: 'admin', component: RequestsPage },
    { path: '/invites', title: 'Invites', icon: Ticket, needs: 'admin', component: InvitesPage },
    { path: '/roles', title: 'Roles', icon: Tags, needs: 'admin', component: RolesPage },
    { path: '/names', title: 'Names', icon: AtSign, needs: 'admin', component: NamesPage },
  ] },
  { title: 'Community', pages: [
    { path: '/channels', title: 'Channels', icon: Hash, needs: 'admin', component: ChannelsPage },
    { path: '/profile', title: 'Profile', icon: Palette, needs: 'admin', component: ProfilePage },
    { path: '/emojis', title: 'Emojis and GIFs', icon: Smile, needs: 'admin', component: AssetsPage },
    { path: '/bots', title: 'Bots', icon: Bot, needs: 'admin', component: BotsPage },
  ] },
  { title: 'Safety', pages: [
    { path: '/reports', title: 'Reports', icon: Flag, needs: 'mod', component: ReportsPage },
    { path: '/rules', title: 'Rules', icon: ListChecks, needs: 'admin', component: RulesPage },
    { path: '/access', title: 'Access check', icon: KeyRound, needs: 'admin', component: AccessPage },
    { path: '/audit', title: 'Audit log', icon: ScrollText, needs: 'mod', component: AuditPage },
    { path: '/security', title: 'Security alerts', icon: ShieldAlert, needs: 'admin', component: AlertsPage },
  ] },
  { title: 'Server', pages: [
    { path: '/settings', title: 'Settings', icon: Settings, needs: 'owner', component: SettingsPage },
    { path: '/relay', title: 'Relay', icon: Cable, needs: 'admin', component: RelayPage },
    { path: '/communities', title: 'Communities', icon: Building2, needs: 'instance', component: CommunitiesPage },
  ] },
  { title: 'Features', pages: slot('consolePages') },
]
