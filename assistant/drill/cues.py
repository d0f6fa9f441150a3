"""The words by which a trainee in command shows what they mean."""

import re

from assistant.roster.callsign import key_of, words_of

_RIT = r"rit|ric|r i [tc]|fast (team|truck|company)|rapid intervention|rescue (team|crew|group)"
_NOT = r"(not( going)?( to)?|(do|did|ca|could|wo)n'?t( bother)?|cannot|no need to|cancel (the|that)|hold off on)"
_SETS_OFF = r"deploy\w*|activat\w+|launch\w*|go(?! ahead)|enter|make entry|move|send\w*|search\w*|look\w*"
_CUES = {
    "mayday": r"may ?day|firefighter down|your emergency",
    "copy": r"cop(y|ies|ied)|receiv\w+|acknowledg\w+|hear[ds]?|roger|got (you|it|your)|understood|10 ?4|help is|"
    r"(unit|firefighter|member) calling|stay (put|calm|where)|"
    r"hang (on|in|tight)|sit tight|coming|on (the|their) way|pass",
    "clear_channel": r"clear (the |this )?(\w+ )?(channel|air|radio|frequency|net)|emergency traffic|radio silence|"
    r"hold (\w+ ){0,3}traffic|(stay|keep|get) off|(switch|move|go)( over)? to (tac|channel|fireground)|"
    r"traffic only|(channel|air|radio|frequency) (is )?(clear|closed|restricted|held)|restrict the (channel|air)|"
    r"(give me|hold|keep|need) (the|this) (air|channel)|(stop|quit|cease) (talking|transmi\w+)|"
    r"nobody (\w+ )?(key|talk|transmit)\w*|(don't|do not) (key|talk|transmit)|"
    r"off (the|this|your) (radios?|air|channel|net)|leave (the|this) (air|channel)|(channel|air) is (reserved|for)|"
    r"(no|cease|stop|suspend|limit|restrict) (\w+ ){0,3}(traffic|transmissions?|chatter)|"
    r"(traffic|transmissions?|chatter) (\w+ )?(stop|cease)s?|(channel|air|frequency) belongs|"
    r"(channel|air|frequency) open|hold (\w+ ){0,2}messages",
    "hush": r"quiet|priority",
    "announces": r"(?<=^ )may ?day may ?day",
    "go": r"go(?! ahead| with your)|deploy\w*|activat\w+|send\w*|launch\w*|find|locate|look\w*|search\w*|"
    r"check(?! in)|assist|help|rescue|head(?! count)|respond to (?!command)|proceed|"
    r"get (in|to|up|down|over|him|her|them)|eyes on|move|make (entry|your way)|"
    r"(go|and) see|see if|make contact|you're up|take|need you|want you|start",
    "deploy": r"deploy|launch|you('re| are) (activated|deployed)|activat(e|ing) (you|the rit|the ric|rit|ric)|"
    rf"go (and )?(find|locate|get (him|her|them))|({_RIT}) to (div\w*|floor|side|the (roof|basement|attic|\w+ floor))",
    "stay": rf"{_NOT} ({_SETS_OFF})|(?<!else )stand (fast|down)",
    "readies": r"ready|prepare|stand by|may|might|deploy (a|an|the|your) (\w+ )?(line|ladders?|fan|hose)",
    "find": r"find|locate|look for|search for",
    "asks_after": r"(have|did|do|can) (you|y'?all) (\w+ )?(see|seen|heard|have (a visual|eyes|contact))|any sign of|"
    r"is with you",
    "asks": r"(?<=^ )(are|is|what|what's|how|how's|did)",
    "asks_where": r"where are you|(your|a) (location|position)",
    "asks_of_the_crew": r"(is|are) (\w+ ){1,5}with (you|every(one|body))",
    "order": r"(get|back|come|pull) out|evacuate|withdraw|exit|assigned|stand by|stay|hold",
    "status": r"status|progress|conditions|air|can report|lunar|update|where|location|position|what do you need",
    "rit": _RIT,
    "discrepancy": r"who|whos|who's|missing|short(?! on)|shy|where(?! are you)|where's|wheres|unaccounted|extra|"
    r"(the|your) other|rest of|rid(e|es|ing)|re ?count|count again|another count|"
    r"is that (everybody|everyone|all)|should (have|be)|"
    r"supposed|roster|passport|my (board|sheet|list)|"
    r"account for|third|fourth|only|"
    r"match|remaining|discrepancy|off by|add up|down (a|1)",
    "expects": r"(i|we|i'?ve|i'?m) (\w+ )?(show\w*|have|had|hold|got|need|want|expect\w*|track\w*)|"
    r"(came|went|rolled) in|crew of|assigned|tag\w+",
    "work": r"ventilat\w+|overhaul|salvage|fire attack|water supply|exposures?|utilities",
    "loss": r"missing|unaccounted|lost|short|shy|(not|isn't|aren't) (there|with you|accounted)",
    "calls_off": r"stand (down|fast)|disregard|cancel\w*|abort|(do not|don't) (go|deploy|enter)",
    "say_again": r"say again|repeat|come again|(confirm|verify|double check)|"
    r"(didn't|did not) (copy|catch)|stepped on|broken",
    "last_known": r"last (known|reported|seen)|(to|at) (their |his |her )?(location|position)",
    "roll_call": r"par|p a r|roll call|how many (people|members|you)|your numbers?|accountability|head count|count|"
    r"(second|2|final|last) call|do you (copy|read)|come in|(1|one) more time|trying you|with your report",
    "everyone": r"all (\w+ )?(units|companies|crews|hands|personnel|stations|elements|divisions)|"
    r"the fireground|company officers|every(one|body| (unit|company|crew))|each (unit|company|crew)",
    "afresh": r"(par|roll call|count\w*) (\w+ )?again|(new|another|fresh) (par|roll call|count)",
    "not_now": r"(not|isn't|aren't|ain't) (\w+ )?(completed?|done|finished)|"
    r"(cancel|hold|suspend|stop)\w* (the|that) par|par (is )?(after the (mayday|rescue)|later)",
    "complete": r"complete[ds]?|conclude[ds]|finished|done|wraps|to (a close|an end)|all accounted|"
    r"(is|are|everybody's|everyone's) accounted|that'?s (a good par|every(body|one))|good on the par|"
    r"carry on(?! with)|resume normal|back to work",
    "closes": r"(par|roll call|accountability( report| check)?)('s| is)?( now| all)? "
    r"(completed?|done|finished|concluded)",
    "part": r"interior|exterior|inside|outside|moving (on )?to|next",
    "victim": r"(he|she|they)('s|'re| is| are)",
    "conditional": r"when|until|till|once|before|after|if|almost|nearly|still|waiting|underway",
    "ends": r"(that|this) (wraps|concludes|completes|ends)|end of (the )?par",
}
_PATTERNS = {name: re.compile(rf"\b({cue})\b") for name, cue in _CUES.items()}
_DENIED = re.compile(
    rf"\b{_NOT} (copy|hear|clear|switch|recount|{_SETS_OFF})\b|\b(nobody|no 1|none)('s| is)? (missing|unaccounted)\b"
)
_DENIABLE = ("copy", "go", "deploy", "loss", "discrepancy", "clear_channel")


def keyed(text: str) -> str:
    """In the form that the cues are written in: lower case, with numbers as digits and a space at each end."""
    clauses = (key_of(words_of(clause)) for clause in re.split(r"[,;?!]|\.(?!\w)", text))
    return f" {' '.join(word for clause in clauses for word in clause)} "


def cues_in(said: str) -> frozenset[str]:
    """ "I did not copy" is no copy, and "do not deploy" sends nobody."""
    affirmed = _DENIED.sub("", said)
    return frozenset(name for name, cue in _PATTERNS.items() if cue.search(affirmed if name in _DENIABLE else said))


def denied_in(said: str) -> frozenset[str]:
    """The cues that it has only in a denial."""
    return frozenset(name for name in _DENIABLE if _PATTERNS[name].search(said)) - cues_in(said)
