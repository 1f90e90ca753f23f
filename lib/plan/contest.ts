import type { InjectionToken } from '@nestjs/common';
import { tokenName } from '../conditions/token-name.js';
import { membershipOf } from '../configuration/contribute.js';
import { append, type ApplicationGraph } from './application-graph.js';
import type { Contender } from './contender.js';
import { repeats } from './enhancers.js';
import type { Enhancer, ModuleNode } from './module-node.js';
import { injectedAs, type Offer } from './offers.js';
import { hostName, type Host, type Item, type PlannedProvider } from './plan.js';
import type { RepeatedModules } from './repeated-modules.js';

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

  constructor(
    private readonly application: ApplicationGraph,
    private readonly modules: RepeatedModules,
  ) {
    for (const { enhancers, type } of application.modules) {
      for (const enhancer of enhancers) append(this.enhancers, enhancer.identity, { enhancer, owner: type.name });
    }
  }

  enter(offer: Offer, contender: Contender): Outcome {
    const substitute = offer.module && this.modules.replaced.get(offer.module);
    if (substitute) return this.enterFromReplacedModule(offer, substitute, contender);
    if (offer.enhancer) return this.enterEnhancer(offer, offer.enhancer, contender);
    const token = injectedAs(offer);
    const users = this.application.applicationLevel.get(token);
    if (users) {
      this.winners.set(token, users);
      return givenWayTo(users, offer, contender);
    }
    if (offer.serves && this.withdrawn.has(offer.serves))
      return { status: 'skipped', reason: 'its enhancer is not added' };
    if (membershipOf(offer.token)) {
      append(this.items, token, { token: offer.token, host: offer.module ?? contender });
      return { status: 'applied', reason: 'added to the collection' };
    }
    return this.enterDefault(offer, contender);
  }

  private enterFromReplacedModule(offer: Offer, substitute: ModuleNode, contender: Contender): Outcome {
    const { token, enhancer, module } = offer;
    const winner = `the ${hostName(substitute)} that ${this.modules.importerOf(substitute)} imports`;
    // Two factories cannot be told apart, so this one counts as the other module's.
    if (enhancer && enhancer.identity === undefined) return { status: 'applied', reason: `${winner} registers it` };
    if (!enhancer && !membershipOf(token) && !this.winners.has(token)) {
      this.winners.set(token, this.application.applicationLevel.get(token) ?? substitute);
      this.firstOffers.set(token, { offer, contender });
    }
    const lost = module!.configured ? `, and the options that ${contender.name} gives it have no effect` : '';
    return { status: 'replaced', reason: `replaced by ${winner}: this one is not added${lost}` };
  }

  private enterDefault(offer: Offer, contender: Contender): Outcome {
    const { token, module } = offer;
    const first = offer.exported ? this.firstOffers.get(token) : undefined;
    if (first && first.contender !== contender && isOwnConfiguration(module, first.offer.module)) {
      const reason = `${contender.name} keeps the ${hostName(module!)} that it configures; the rest of the application gets the earlier default of ${first.contender.name}`;
      return { status: 'applied', reason, keptFor: 'configuration' };
    }
    const isDoubled = !module && this.own.get(contender)?.includes(token);
    if (isDoubled || (first && (!module || first.offer.module !== module))) {
      return {
        status: 'replaced',
        reason: `replaced by the earlier default of ${(first?.contender ?? contender).name}`,
        keptFor: keptBeside(first?.offer.module, offer),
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
    const known = identity === undefined ? [] : (this.enhancers.get(identity) ?? []);
    const ofClass = known.filter((one) => one.enhancer.kind === kind);
    // Two configurations that import one module both list its enhancers.
    const position = ofClass.findIndex((one) => one.enhancer === enhancer);
    const earlier = position < 0 ? ofClass : ofClass.slice(0, position);
    const twin = earlier.find((one) => repeats(enhancer, one.enhancer));
    if (twin) {
      this.withdrawn.add(offer);
      return { status: 'replaced', reason: `${twin.owner} already registers ${tokenName(identity)}` };
    }
    if (position < 0) append(this.enhancers, identity, { enhancer, owner: contender.name });
    const name = typeof identity === 'function' ? identity.name : 'it';
    if (earlier.length === 0) return { status: 'applied', reason: `${name} is added to any others` };
    const reason = `${name} is added beside that of ${earlier[0]!.owner}, whose settings may differ`;
    return { status: 'applied', reason, sharesClass: true };
  }
}

function givenWayTo(users: ModuleNode, offer: Offer, { name }: Contender): Outcome {
  const { module } = offer;
  if (users === module) return { status: 'applied', reason: `the application imports ${hostName(users)} too` };
  const lost = module?.configured ? `, in place of the one from the ${hostName(module)} that ${name} configures` : '';
  const reason = `replaced by the provider in ${hostName(users)}${lost}`;
  return { status: 'replaced', reason, keptFor: keptBeside(users, offer) };
}

/** Whether a starter has configured `module` for itself, so that the default of an earlier one leaves it alone. */
function isOwnConfiguration(module: ModuleNode | undefined, earlier: ModuleNode | undefined): boolean {
  if (!module?.configured || module === earlier) return false;
  return !module.global || (module.type === earlier?.type && !earlier.global);
}

/**
 * Where two registrations of one class both stay, each keeps the providers that its own members use. Otherwise the
 * explorers of both would fill the same registry.
 */
function keptBeside(winner: ModuleNode | undefined, { module, token }: Offer): Outcome['keptFor'] {
  return module && module.type === winner?.type && module.injectsOwn?.(token) ? 'module' : undefined;
}
