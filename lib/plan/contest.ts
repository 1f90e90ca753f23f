import type { InjectionToken } from '@nestjs/common';
import { tokenName } from '../conditions/token-name.js';
import { membershipOf } from '../configuration/contribute.js';
import { append, type ApplicationGraph } from './application-graph.js';
import type { Contender } from './contender.js';
import type { Enhancer } from './module-node.js';
import { injectedAs, type Offer } from './offers.js';
import { hostName, type Host, type Item, type PlannedProvider } from './plan.js';

type Outcome = Omit<PlannedProvider, 'offer'>;

/** Says who wins. Offers whose conditions hold are entered in precedence order. */
export class Contest {
  readonly winners = new Map<InjectionToken, Host>();
  /** The starters' items of each collection. */
  readonly items = new Map<InjectionToken, Item[]>();
  private readonly firstOffers = new Map<InjectionToken, { offer: Offer; contender: Contender }>();
  private readonly enhancers = new Map<unknown, { enhancer: Enhancer; owner: string }[]>();
  private readonly withdrawn = new Set<Offer>();
  /** Tokens of each configuration's own module, where a second provider would silently overwrite the first. */
  private readonly own = new Map<Contender, InjectionToken[]>();

  constructor(private readonly application: ApplicationGraph) {
    for (const { enhancers, type } of application.modules) {
      for (const enhancer of enhancers) append(this.enhancers, enhancer.identity, { enhancer, owner: type.name });
    }
  }

  enter(offer: Offer, contender: Contender): Outcome {
    if (offer.enhancer) return this.enterEnhancer(offer, offer.enhancer, contender);
    const token = injectedAs(offer);
    const users = this.application.applicationLevel.get(token);
    if (users) {
      this.winners.set(token, users);
      if (users === offer.module)
        return { status: 'applied', reason: `the application imports ${hostName(users)} too` };
      return { status: 'replaced', reason: `replaced by the provider in ${hostName(users)}` };
    }
    if (offer.serves && this.withdrawn.has(offer.serves))
      return { status: 'skipped', reason: 'its enhancer is not added' };
    if (membershipOf(offer.token)) {
      append(this.items, token, { token: offer.token, host: offer.module ?? contender });
      return { status: 'applied', reason: 'added to the collection' };
    }
    return this.enterDefault(offer, contender);
  }

  private enterDefault(offer: Offer, contender: Contender): Outcome {
    const { token, module } = offer;
    const first = offer.exported ? this.firstOffers.get(token) : undefined;
    const isDoubled = !module && this.own.get(contender)?.includes(token);
    if (isDoubled || (first && (!module || first.offer.module !== module))) {
      return {
        status: 'replaced',
        reason: `replaced by the earlier default of ${(first?.contender ?? contender).name}`,
      };
    }
    if (!module) append(this.own, contender, token);
    if (!offer.exported) return { status: 'applied', reason: `private to ${contender.name}` };
    if (!first) this.firstOffers.set(token, { offer, contender });
    this.winners.set(token, module ?? contender);

    const rivals = (this.application.declarations.get(token) ?? []).filter((rival) => rival !== module).map(hostName);
    if (rivals.length === 0) return { status: 'applied', reason: 'the application does not provide it' };
    const root = hostName(this.application.spine.at(-1)!);
    const reason =
      `the ${tokenName(token)} of ${rivals.sort().join(' and ')} is private and wins there only; to replace the ` +
      `default everywhere, declare it in ${root}, or export it from a module that ${root} imports`;
    return { status: 'applied', reason };
  }

  private enterEnhancer(offer: Offer, enhancer: Enhancer, contender: Contender): Outcome {
    const { kind, identity } = enhancer;
    const twin = this.enhancers.get(identity)?.find((known) => known.enhancer.kind === kind);
    if (identity !== undefined && twin && twin.enhancer !== enhancer) {
      this.withdrawn.add(offer);
      return { status: 'replaced', reason: `${twin.owner} already registers ${tokenName(identity)}` };
    }
    append(this.enhancers, identity, { enhancer, owner: contender.name });
    return {
      status: 'applied',
      reason: `${typeof identity === 'function' ? identity.name : 'it'} is added to any others`,
    };
  }
}
