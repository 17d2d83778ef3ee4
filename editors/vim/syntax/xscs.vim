" Highlighting for the XML Schema Compact Syntax. Of two matches at one place, the later wins.

if exists('b:current_syntax')
  finish
endif
let s:cpoptions = &cpoptions
set cpoptions&vim

" Prefixes and backslashes are part of a word, so that no keyword is found inside a name.
syntax iskeyword @,48-57,_,-,.,:,92,183,192-255
syntax sync fromstart

syntax keyword xscsKeyword any anyAttribute attributeDefault default elementDefault empty field
      \ fractionDigits import in include length list mixed public redefine system targetNamespace
      \ totalDigits union version whiteSpace
syntax keyword xscsKeyword attributeGroup complexType extends group restricts simpleType
      \ nextgroup=xscsTypeName skipwhite
syntax keyword xscsKeyword attribute element key keyref namespace notation refers substitutes unique
      \ nextgroup=xscsName skipwhite
syntax keyword xscsModifier abstract block block-extension block-none block-restriction
      \ block-substitution collapse final final-extension final-list final-none final-restriction
      \ final-union fixed fixed-maximum fixed-minimum lax nillable optional preserve prohibited
      \ qualified replace required skip strict unqualified
syntax match xscsTypeName /\v((extends|restricts)>)@!\k+/ contained
syntax match xscsName /\k\+/ contained

" These words are keywords only before the rest of their statement.
syntax match xscsKeyword /\v<(assert|override|selector|xpathDefaultNamespace|notNamespace|documentationLanguage)\ze\s*(["`]|##)/
syntax match xscsKeyword /\v<(explicitTimezone|pattern)\ze\s*\=/
syntax match xscsKeyword /\v<alternative\ze(\s*["`]|\s+default)/
syntax match xscsKeyword /\v<(notQName|defaultAttributes)(\s+none>|\ze\s+(\k|["#]))/
syntax match xscsKeyword /\v<annotation\ze\s*\{\s*([/@#}]|$)/
syntax match xscsKeyword /\v<(defaultOpenContent|openContent)((\s+(none|interleave|suffix|appliesToEmpty)>)+|\ze\s*\{)/
syntax match xscsModifier /\v<(non-)?inheritable\ze\s+\l/

syntax match xscsOperator /<=\|[=|&?*+]/
syntax match xscsKeyword /\v(\=\s*)@8<=none>/
syntax match xscsBuiltin /\v<xsd?:\k+/
syntax match xscsNumber /\v<(-?INF|NaN|[0-9.-][0-9+.:eETZYMDHSP-]*|P[0-9T][0-9.TYMDHS]*)>|\+\d\k*/

syntax match xscsTypeName /@\k\+/
syntax match xscsDecoration /\v\@\k+\ze\s*\=/
syntax match xscsDecoration /\v\@(doc|appinfo|xml)\ze\s*(`|\(\s*\k+\s*\=)/
syntax match xscsDecoration /\v\@instruction\ze\(\k+\)\s*`/
syntax match xscsDecoration /\v\@(annotation|simpleContent|complexContent|extension|restriction|inside)\ze\s*\{/

syntax match xscsEscape /\v\\(u\{\x+\}|.)/ contained
syntax region xscsString start=/"/ end=/"\|$/ contains=xscsEscape
syntax match xscsPattern +\v/([^/\\]|\\.)*/+
syntax region xscsFence start=/\z(`\+\)/ end=/\z1/
syntax region xscsDocumentation start=+/\*+ end=+\*/+ contains=@Spell
syntax match xscsRemark /#.*/ contains=@Spell
syntax match xscsConstant /##\a\+/

highlight default link xscsBuiltin Type
highlight default link xscsConstant Constant
highlight default link xscsDecoration PreProc
highlight default link xscsDocumentation SpecialComment
highlight default link xscsEscape SpecialChar
highlight default link xscsFence String
highlight default link xscsKeyword Keyword
highlight default link xscsModifier StorageClass
highlight default link xscsName Identifier
highlight default link xscsNumber Number
highlight default link xscsOperator Operator
highlight default link xscsPattern String
highlight default link xscsRemark Comment
highlight default link xscsString String
highlight default link xscsTypeName Type

let b:current_syntax = 'xscs'
let &cpoptions = s:cpoptions
unlet s:cpoptions
