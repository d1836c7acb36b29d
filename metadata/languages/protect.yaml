# Model-translated.
- en: This guards the sensors' states as well as their statistics. Our guarded totals get the entity IDs and the history of ZHA's totals, which are disabled. Your Energy dashboard and automations carry on, and no statistic is lost. You can undo this in each meter's settings. ZHA then reloads, so your Zigbee devices pause for a moment.
  de: Das schützt neben den Statistiken auch die Zustände der Sensoren. Damit erhalten unsere geschützten Zählerstände die Entitäts-IDs und den Verlauf derer von ZHA, die deaktiviert werden. Dein Energie-Dashboard und deine Automationen laufen weiter, und keine Statistik geht verloren. Du kannst das in den Einstellungen jedes Zählers rückgängig machen. ZHA wird dann neu geladen, und deine Zigbee-Geräte pausieren kurz.
  fr: Cela protège l'état des capteurs en plus de leurs statistiques. Nos totaux protégés reçoivent les identifiants d'entité et l'historique de ceux de ZHA, qui sont désactivés. Votre tableau de bord Énergie et vos automatisations continuent de fonctionner, et aucune statistique n'est perdue. Vous pouvez annuler cela dans les réglages de chaque compteur. ZHA se recharge alors, et vos appareils Zigbee font une courte pause.
  nl: Dit beschermt naast de statistieken ook de status van de sensoren. Hiermee krijgen onze beschermde totalen de entiteit-ID's en de geschiedenis van die van ZHA, die worden uitgeschakeld. Je energiedashboard en automatiseringen blijven werken en er gaat geen statistiek verloren. Je kunt dit ongedaan maken in de instellingen van elke meter. ZHA wordt dan opnieuw geladen, waardoor je Zigbee-apparaten even pauzeren.
- en: A utility meter that follows `{sensor}` is protected already. Delete that meter from SE Metering first, as it will be corrected with its total.
  de: Ein Verbrauchszähler, der `{sensor}` folgt, ist schon geschützt. Lösche ihn zuerst aus SE Metering, denn er wird mit seinem Zählerstand korrigiert.
  fr: Un compteur de services qui suit `{sensor}` est déjà protégé. Supprimez-le d'abord de SE Metering, car il sera corrigé avec son total.
  nl: Een nutsmeter die `{sensor}` volgt, is al beschermd. Verwijder die eerst uit SE Metering, want hij wordt met zijn totaal gecorrigeerd.
- en: 'About {earlier}: keep the earlier scale'
  de: 'Etwa {earlier}: bisherige Skalierung behalten'
  fr: 'Environ {earlier} : garder l''échelle précédente'
  nl: 'Ongeveer {earlier}: de eerdere schaal houden'
- en: 'About {now}: take the new one'
  de: 'Etwa {now}: die neue übernehmen'
  fr: 'Environ {now} : prendre la nouvelle'
  nl: 'Ongeveer {now}: de nieuwe nemen'
- en: Any total of energy, gas or water, a Hildebrand Glow, or a Rainforest EMU-2, RAVEn or Eagle. You can also add one later.
  de: Ein beliebiger Zählerstand für Energie, Gas oder Wasser, ein Hildebrand Glow oder ein Rainforest EMU-2, RAVEn oder Eagle. Das geht auch später.
  fr: Tout total d'énergie, de gaz ou d'eau, un Hildebrand Glow, ou un Rainforest EMU-2, RAVEn ou Eagle. Vous pourrez aussi l'ajouter plus tard.
  nl: Elk totaal van energie, gas of water, een Hildebrand Glow, of een Rainforest EMU-2, RAVEn of Eagle. Je kunt er ook later een toevoegen.
- en: At most {most} sensors can be protected.
  de: Es können höchstens {most} Sensoren geschützt werden.
  fr: Au plus {most} capteurs peuvent être protégés.
  nl: Er kunnen hoogstens {most} sensoren worden beschermd.
- en: Choose at least one sensor.
  de: Wähle mindestens einen Sensor.
  fr: Choisissez au moins un capteur.
  nl: Kies minstens één sensor.
- en: It has a sensor already (Zigbee2MQTT, Shelly, ESPHome or any other)
  de: Er hat schon einen Sensor (Zigbee2MQTT, Shelly, ESPHome oder andere)
  fr: Il a déjà un capteur (Zigbee2MQTT, Shelly, ESPHome ou autre)
  nl: Hij heeft al een sensor (Zigbee2MQTT, Shelly, ESPHome of een andere)
- en: Keeps false readings out of the statistics of ZHA's sensors, and out of their costs. No entity is renamed or disabled.
  de: Hält falsche Werte aus den Statistiken der ZHA-Sensoren und aus ihren Kosten heraus. Keine Entität wird umbenannt oder deaktiviert.
  fr: Écarte les faux relevés des statistiques des capteurs de ZHA et de leurs coûts. Aucune entité n'est renommée ni désactivée.
  nl: Houdt valse metingen uit de statistieken van de ZHA-sensoren en uit hun kosten. Er wordt geen entiteit hernoemd of uitgeschakeld.
- en: Protect ZHA's sensors
  de: ZHA-Sensoren schützen
  fr: Protéger les capteurs de ZHA
  nl: ZHA-sensoren beschermen
- en: Protect all meters now
  de: Jetzt alle Zähler schützen
  fr: Protéger tous les compteurs maintenant
  nl: Nu alle meters beschermen
- en: Protect your meters' sensors
  de: Die Sensoren deiner Zähler schützen
  fr: Protéger les capteurs de vos compteurs
  nl: De sensoren van je meters beschermen
- en: SE Metering keeps false zeros and spikes out of the statistics of these totals, and out of their costs. The sensors and your Energy dashboard stay as they are.
  de: SE Metering hält falsche Nullen und Spitzen aus den Statistiken dieser Zählerstände und aus ihren Kosten heraus. Die Sensoren und dein Energie-Dashboard bleiben unverändert.
  fr: SE Metering écarte les faux zéros et les pics des statistiques de ces totaux et de leurs coûts. Les capteurs et votre tableau de bord Énergie restent inchangés.
  nl: SE Metering houdt valse nullen en pieken uit de statistieken van deze totalen en uit hun kosten. De sensoren en je energiedashboard blijven zoals ze zijn.
- en: SE Metering protects other integrations' sensors already. Choose Add meter on its page to protect more.
  de: SE Metering schützt schon Sensoren anderer Integrationen. Wähle auf seiner Seite „Zähler hinzufügen“, um weitere zu schützen.
  fr: SE Metering protège déjà des capteurs d'autres intégrations. Choisissez « Ajouter un compteur » sur sa page pour en protéger d'autres.
  nl: SE Metering beschermt al sensoren van andere integraties. Kies op zijn pagina Meter toevoegen om er meer te beschermen.
- en: Take over ZHA's sensors
  de: ZHA-Sensoren übernehmen
  fr: Reprendre les capteurs de ZHA
  nl: ZHA-sensoren overnemen
- en: The meter whose totals to look at, with ZHA's own sensors for it. Without this or a statistic, every meter and every total of the Energy dashboard is looked at.
  de: Der Zähler, dessen Zählerstände geprüft werden, samt den Sensoren von ZHA. Ohne ihn und ohne Statistik werden alle Zähler und alle Zählerstände des Energie-Dashboards geprüft.
  fr: Le compteur dont examiner les totaux, avec les capteurs de ZHA. Sans compteur ni statistique, tous les compteurs et tous les totaux du tableau de bord Énergie sont examinés.
  nl: De meter waarvan de totalen worden bekeken, met de sensoren van ZHA. Zonder meter of statistiek worden alle meters en alle totalen van het energiedashboard bekeken.
- en: 'The sensor has jumped to {factor} times its number, and counts on from there. That happens when its integration lacks the device''s divisor, or after a firmware update.


    The jump was not booked. For now, the use since then is booked at the earlier scale. If the new one is right, that use is corrected.'
  de: 'Der Sensor ist auf das {factor}-Fache seines Werts gesprungen und zählt von dort weiter. Das passiert, wenn seiner Integration der Divisor des Geräts fehlt, oder nach einem Firmware-Update.


    Der Sprung wurde nicht gebucht. Der Verbrauch seitdem wird vorerst mit der bisherigen Skalierung gebucht. Ist die neue richtig, wird er korrigiert.'
  fr: 'Le capteur a bondi à {factor} fois sa valeur et continue à compter à partir de là. Cela arrive quand son intégration ignore le diviseur de l''appareil, ou après une mise à jour du micrologiciel.


    Le bond n''a pas été comptabilisé. Pour l''instant, la consommation depuis l''est à l''échelle précédente. Si la nouvelle est la bonne, elle sera corrigée.'
  nl: 'De sensor is naar {factor} keer zijn waarde gesprongen en telt vanaf daar verder. Dat gebeurt als zijn integratie de deler van het apparaat mist, of na een firmware-update.


    De sprong is niet geboekt. Het verbruik sindsdien wordt voorlopig op de eerdere schaal geboekt. Als de nieuwe klopt, wordt het gecorrigeerd.'
- en: The statistics of ZHA's sensors are kept true for each meter that joins later.
  de: Die Statistiken der ZHA-Sensoren werden für jeden später hinzukommenden Zähler richtig gehalten.
  fr: Les statistiques des capteurs de ZHA restent justes pour chaque compteur ajouté plus tard.
  nl: De statistieken van de ZHA-sensoren blijven juist voor elke meter die later wordt toegevoegd.
- en: These sensors are protected from now on.
  de: Diese Sensoren sind ab jetzt geschützt.
  fr: Ces capteurs sont désormais protégés.
  nl: Deze sensoren zijn vanaf nu beschermd.
- en: Those of your Energy dashboard are chosen already. They may come from any integration.
  de: Die deines Energie-Dashboards sind schon gewählt. Sie können von jeder Integration stammen.
  fr: Ceux de votre tableau de bord Énergie sont déjà choisis. Ils peuvent venir de toute intégration.
  nl: Die van je energiedashboard zijn al gekozen. Ze mogen van elke integratie komen.
- en: Totals of energy, gas or water
  de: Zählerstände für Energie, Gas oder Wasser
  fr: Totaux d'énergie, de gaz ou d'eau
  nl: Totalen van energie, gas of water
- en: Turns on Protect for each meter that is not taken over. No entity is renamed or disabled.
  de: Schaltet den Schutz für jeden Zähler ein, der nicht übernommen ist. Keine Entität wird umbenannt oder deaktiviert.
  fr: Active la protection de chaque compteur qui n'est pas repris. Aucune entité n'est renommée ni désactivée.
  nl: Zet de bescherming aan voor elke meter die niet is overgenomen. Er wordt geen entiteit hernoemd of uitgeschakeld.
- en: Use another integration's sensors, or a gateway, instead
  de: Stattdessen Sensoren einer anderen Integration oder ein Gateway verwenden
  fr: Utiliser plutôt les capteurs d'une autre intégration, ou une passerelle
  nl: In plaats daarvan sensoren van een andere integratie of een gateway gebruiken
- en: Which number is on the meter?
  de: Welche Zahl steht auf dem Zähler?
  fr: Quel nombre le compteur affiche-t-il ?
  nl: Welk getal staat op de meter?
- en: ZHA has these meters. Its own sensors stay as they are, unless you take them over.
  de: ZHA hat diese Zähler. Seine eigenen Sensoren bleiben unverändert, sofern du sie nicht übernimmst.
  fr: ZHA connaît ces compteurs. Ses propres capteurs restent inchangés, sauf si vous les reprenez.
  nl: ZHA heeft deze meters. De eigen sensoren van ZHA blijven zoals ze zijn, tenzij je ze overneemt.
- en: '`{sensor}` belongs to a meter that SE Metering has already. If it is ZHA''s, turn on Protect in that meter''s settings.'
  de: '`{sensor}` gehört zu einem Zähler, den SE Metering schon hat. Stammt er von ZHA, schalte den Schutz in dessen Einstellungen ein.'
  fr: '`{sensor}` appartient à un compteur que SE Metering a déjà. S''il vient de ZHA, activez la protection dans ses réglages.'
  nl: '`{sensor}` hoort bij een meter die SE Metering al heeft. Is hij van ZHA, zet dan de bescherming aan in de instellingen van die meter.'
- en: '`{sensor}` is a utility meter that follows a protected total, and is corrected with it. Leave it out.'
  de: '`{sensor}` ist ein Verbrauchszähler, der einem geschützten Zählerstand folgt und mit ihm korrigiert wird. Lass ihn weg.'
  fr: '`{sensor}` est un compteur de services qui suit un total protégé et sera corrigé avec lui. Retirez-le.'
  nl: '`{sensor}` is een nutsmeter die een beschermd totaal volgt en daarmee wordt gecorrigeerd. Laat hem weg.'
- en: '`{sensor}` is not a total of energy, gas or water. It needs one of those device classes, a fitting unit, and the state class total or total increasing.'
  de: '`{sensor}` ist kein Zählerstand für Energie, Gas oder Wasser. Er braucht eine dieser Geräteklassen, eine passende Einheit und die Zustandsklasse total oder total increasing.'
  fr: '`{sensor}` n''est pas un total d''énergie, de gaz ou d''eau. Il lui faut l''une de ces classes d''appareil, une unité adaptée et la classe d''état total ou total increasing.'
  nl: '`{sensor}` is geen totaal van energie, gas of water. Het heeft een van die apparaatklassen nodig, een passende eenheid en de statusklasse total of total increasing.'
